"""Results to look at: the HTML report, diagrams and pictures."""
