"""The experiments of Merzifonluoğlu and Geunes (2022), recomputed. The two CSV files hold their printed gaps."""
