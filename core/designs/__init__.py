"""Classical, product and optimal designs, their blocks and their run order."""
