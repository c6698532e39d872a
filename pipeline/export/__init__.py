"""Results to CSV, XLSX, JSON and analysis programs. Each function gives bytes or text."""
