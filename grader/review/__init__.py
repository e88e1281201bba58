"""The review desk as a web app: server-rendered pages over `desk`, for one machine only."""
