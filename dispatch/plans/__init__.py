"""What a call gets: natures, response types, plans, greater alarms and milestones."""
