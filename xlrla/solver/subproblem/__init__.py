"""What is left to solve once the depots are chosen: stock, the normal round and the outages."""
