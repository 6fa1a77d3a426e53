"""The people and wishes files, and rotas as offices keep them."""
