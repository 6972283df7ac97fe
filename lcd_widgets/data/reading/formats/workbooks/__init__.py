"""The sheets of Excel and LibreOffice."""
