"""What an operator needs: checks, logs, metrics, queues, and state that machines share."""
