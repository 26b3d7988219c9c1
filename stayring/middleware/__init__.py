"""What every request passes through: security headers, rate limits and limits on uploads."""
