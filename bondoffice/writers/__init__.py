"""Any report as Excel, paper, CSV or text; bank orders and iCalendar."""
