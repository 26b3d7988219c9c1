"""What all pages share: access, forms, paging, navigation and errors."""
