"""XML bodies: a codec by the instructions of ES 201 873-9, the module XSD, and XPath."""
