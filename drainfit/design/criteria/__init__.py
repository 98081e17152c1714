"""What a scenario asks of the drains: a discharge and a head. Start reading at `demand.py`."""
