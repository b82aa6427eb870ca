"""What users take away: tables, spreadsheets, HTML documents and commands."""
