"""Networks that come with hubopt: examples, published sets and generated ones."""
