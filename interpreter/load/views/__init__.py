"""What a load shows: while it runs, at its end, and in its report files."""
