"""A fleet's rules, and the plain check of its routes. The search shares nothing with this."""
