"""What only users' copies of released notebooks and programs need. New code imports nothing from here."""
