"""Reads template.yaml as plain data."""

from pathlib import Path
from typing import Any

import yaml

Json = dict[str, Any]
ROOT = Path(__file__).resolve().parent.parent


class _Loader(yaml.SafeLoader):
    """Spells CloudFormation's short tags, such as !Ref, in their long form."""


def _intrinsic(loader: yaml.SafeLoader, name: str, node: yaml.Node) -> Json:
    value: Any = node.value
    if isinstance(node, yaml.SequenceNode):
        value = loader.construct_sequence(node, deep=True)
    elif name == "GetAtt":
        value = value.split(".", 1)
    return {name if name == "Ref" else f"Fn::{name}": value}


_Loader.add_multi_constructor("!", _intrinsic)


def parse(text: str) -> Json:
    template: Json = yaml.load(text, _Loader)
    return template


def load() -> Json:
    return parse((ROOT / "template.yaml").read_text())


def functions(template: Json) -> dict[str, Json]:
    """Each function's resource, by the name of its binary."""
    return {
        resource["Metadata"]["BuildProperties"]["Binary"]: resource
        for resource in template["Resources"].values()
        if resource["Type"] == "AWS::Serverless::Function"
    }


def outputs(cloudformation: Any, stack: str) -> dict[str, str]:
    described = cloudformation.describe_stacks(StackName=stack)["Stacks"][0]
    return {output["OutputKey"]: output["OutputValue"] for output in described["Outputs"]}
