"""One file per algorithm; `table` names them."""
