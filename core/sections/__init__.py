"""What analyses speak in: findings, charts, tables and sections."""
