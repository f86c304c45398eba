"""Every cycle of an algebraic map, complex ones too: by their count, or by exact algebra."""
