"""Speed against the targets: python -m benchmarks.speed [NAME ...]"""
