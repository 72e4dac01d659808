"""What goes to NERIS, the national fire reporting system."""
