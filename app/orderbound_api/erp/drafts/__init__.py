"""Today's purchase orders, as drafts in an ERP."""
