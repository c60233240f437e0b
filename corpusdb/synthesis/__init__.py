"""Speaking: choosing recorded units for a text and joining them."""
