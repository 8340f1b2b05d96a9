"""XML bodies: records by the instructions of ES 201 873-9, and XPath."""
