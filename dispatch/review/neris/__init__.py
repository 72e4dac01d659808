"""Dispatch payloads for NERIS, the national fire reporting system."""
