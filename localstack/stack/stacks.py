"""Deploys stacks from the build in $TERMVAULT_BUILD, and reaches them."""

import os
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

import boto3

import stack_template
from support import ROOT, Api

BUILT = Path(os.environ["TERMVAULT_BUILD"]) / "template.yaml"


def deploy(stack, *parameters, template=BUILT):
    command = ["sam", "deploy", "--template-file", template, "--config-file", ROOT / "samconfig.toml"]
    command += ["--stack-name", stack, "--no-confirm-changeset", "--parameter-overrides", "RequireTls=false"]
    done = subprocess.run([*command, *parameters], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr
    return admin_of(stack)


def outputs_of(stack):
    return stack_template.outputs(boto3.client("cloudformation"), stack)


def admin_of(stack):
    outputs = outputs_of(stack)
    token = boto3.client("secretsmanager").get_secret_value(SecretId=outputs["AdminTokenSecret"])["SecretString"]
    # The output's host is below .localhost, which only some resolvers know.
    url = urlsplit(outputs["ApiUrl"])
    gateway = f"{os.environ['AWS_ENDPOINT_URL']}/_aws/execute-api/{url.hostname.split('.')[0]}"
    return Api(gateway + (url.path or "/$default"), token)
