"""What the user already knows: earlier campaigns, cheap proxies, plates, guesses and the budget."""
