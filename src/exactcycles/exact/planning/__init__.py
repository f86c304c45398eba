"""The methods that apply to a question, and the choice among them."""
