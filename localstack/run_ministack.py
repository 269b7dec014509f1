"""Runs MiniStack, made as strict as AWS where the tests depend on that.

It notes each IAM decision about a function's role as a line of JSON in the file $IAM_DECISIONS. A function may carry on
after a refusal, as when it cannot save a checkpoint, so its replies alone would not show one.
"""

import json
import os
import string
from typing import Any

from ministack import app
from ministack.core import iam_evaluator
from ministack.services import apigateway, apigateway_v1
from ministack.services.cloudformation import provisioners

enforce = iam_evaluator.enforce
secret_string = provisioners._sm_secret_string
decode_path = apigateway.decode_http_api_path
execute = app._handle_execute_api_request


def enforce_and_note(key: str, action: str, service: str, region: str, resource_arn: str = "*", **more: Any) -> Any:
    # IAM has no action of that name: AWS checks a batch as sqs:SendMessage.
    action = action.replace("sqs:SendMessageBatch", "sqs:SendMessage")
    refusal = enforce(key, action, service, region, resource_arn, **more)
    if key.startswith("ASIA"):  # the temporary key of an assumed role
        role = getattr(iam_evaluator.resolve_principal(key, "000000000000", None), "arn", key)
        decision = {"role": role, "action": action, "resource": resource_arn, "allowed": refusal is None}
        with open(os.environ["IAM_DECISIONS"], "a") as decisions:
            decisions.write(json.dumps(decision) + "\n")
    return refusal


def secret_string_as_on_aws(properties: dict[str, Any]) -> Any:
    # MiniStack reads ExcludeCharacters, but not ExcludePunctuation.
    rules = properties.get("GenerateSecretString", {})
    if rules.get("ExcludePunctuation"):
        excluded = rules.get("ExcludeCharacters", "") + string.punctuation
        properties = {**properties, "GenerateSecretString": {**rules, "ExcludeCharacters": excluded}}
    return secret_string(properties)


def decode_and_cut_path(sent: str) -> str:
    # An HTTP API is reported to end the path at a decoded question mark.
    decoded: str = decode_path(sent)
    return decoded.split("?")[0]


async def execute_with_encoded_rest_path(host: str, path: str, *rest: Any, **more: Any) -> Any:
    # MiniStack decodes a REST API's path, which AWS passes on as it was sent.
    target = app._parse_execute_api_url(host, path)
    if target and apigateway_v1.find_api_scope(target[0]) is not None:
        path = more.get("raw_path") or path
    return await execute(host, path, *rest, **more)


if __name__ == "__main__":
    apigateway.decode_http_api_path = decode_and_cut_path
    app._handle_execute_api_request = execute_with_encoded_rest_path
    iam_evaluator.enforce = enforce_and_note
    provisioners._sm_secret_string = secret_string_as_on_aws
    app.main()
