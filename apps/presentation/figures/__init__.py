"""What each worksheet shows, worked into words and rounded figures once for screen, paper and spreadsheet."""
