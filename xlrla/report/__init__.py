"""The report: one self-contained HTML file, or the same as a PDF."""

from xlrla.report.writing import NoPdfMakerError, check_report, write_report, write_response_report

__all__ = ["NoPdfMakerError", "check_report", "write_report", "write_response_report"]
