"""The cycles of a map at one parameter, modulo a prime. No method of computing shares this."""
