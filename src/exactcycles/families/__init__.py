"""What is known of the quadratic, odd cubic and Hénon families beyond their formulas."""
