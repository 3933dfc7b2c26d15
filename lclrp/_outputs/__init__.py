"""What is made of a plan: files, tables, maps, figures and reports."""
