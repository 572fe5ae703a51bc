"""Networks: users' tables, examples, published sets and generators."""
