"""`lclrp app`: a local web page over the public API."""
