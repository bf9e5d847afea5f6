"""`strutline edit`: a local page that draws a case, and the server behind it. It holds no engineering."""
