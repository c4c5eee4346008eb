from support.tool import nwbstim_json


def report_on(path, *options):
    return nwbstim_json("validate", path, *options, status=None)["files"][0]


def findings(report, severity):
    return [finding for finding in report["findings"] if finding["severity"] == severity]


def codes(report, severity):
    return {finding["code"] for finding in findings(report, severity)}
