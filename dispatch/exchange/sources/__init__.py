"""Any file that an agency has, as a header and a stream of rows."""
