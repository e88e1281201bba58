"""Why is it wrong? Causes, misconceptions and hollow work."""
