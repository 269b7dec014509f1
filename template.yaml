AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: Termvault, a terminology server that speaks the Open Concept Lab API

Parameters:
  StageName:
    Type: String
    Default: $default
    AllowedPattern: \$default|[A-Za-z0-9_-]+
    Description: The API's stage. Any name but $default becomes the first segment of every URL.
  FrontDoor:
    Type: String
    Default: http
    AllowedValues: [http, rest]
    Description: With rest, a REST API is added and becomes ApiUrl. It costs more, and passes on paths as they were sent.
  PublicUrl:
    Type: String
    Default: ""
    AllowedPattern: (https?://\S*[^/\s])?
    Description: The URL that clients use, with no final slash, if you put your own domain in front of the API.
  AllowedOrigins:
    Type: CommaDelimitedList
    Default: "*"
    Description: The web origins whose pages may call the API.
  RedirectUris:
    Type: String
    Default: ""
    Description: The addresses, between commas, of web applications such as TermBrowser that may sign people in.
  OidcIssuer:
    Type: String
    Default: ""
    AllowedPattern: (https://\S+)?
    Description: The issuer URL of an OpenID Connect provider. With OidcClientId, it turns single sign-on on.
  OidcClientId:
    Type: String
    Default: ""
  OidcClientSecret:
    Type: String
    Default: ""
    NoEcho: true
    Description: Leave it empty for a public client.
  OidcScopes:
    Type: String
    Default: profile email
    Description: The scopes to ask for beside openid.
  OidcGroupsClaim:
    Type: String
    Default: groups
    Description: The claim of the ID token that lists a person's groups.
  OidcGroups:
    Type: String
    Default: ""
    Description: Pairs of the form GROUP=ORGANIZATION, between commas.
  OidcAdminGroup:
    Type: String
    Default: ""
    Description: The group whose people are admins.
  FetchHosts:
    Type: String
    Default: ""
    Description: Hosts, between commas, that an import's file_url may name although their addresses are private.
  FetchSubnets:
    Type: CommaDelimitedList
    Default: ""
    Description: Subnets from which FetchHosts can be reached. They need a way to S3, DynamoDB and SQS.
  FetchSecurityGroups:
    Type: CommaDelimitedList
    Default: ""
    Description: The security groups to use in FetchSubnets.
  ApiMemory:
    Type: Number
    Default: 1769 # one whole CPU
    MinValue: 512
    MaxValue: 10240
    Description: The MB of each API function. Two fifths of it are its cache.
  WorkerMemory:
    Type: Number
    Default: 3008 # the most that a new account may ask for
    MinValue: 1024
    MaxValue: 10240
    Description: The MB of the workers that import and export.
  WorkerConcurrency:
    Type: Number
    Default: 2
    MinValue: 2
    MaxValue: 1000
    Description: How many workers of each of the three kinds run at once. A new account runs only ten functions in all.
  RequestsPerSecond:
    Type: Number
    Default: 200
    MinValue: 1
    Description: The steady rate and the burst past which a route answers 429.
  LogRetentionDays:
    Type: Number
    Default: 30
    AllowedValues: [7, 14, 30, 90, 180, 365, 731, 3653]
  AlarmEmail:
    Type: String
    Default: ""
    Description: An address to tell when an alarm goes off.
  RequireTls:
    Type: String
    Default: "true"
    AllowedValues: ["true", "false"]
    Description: Whether the bucket refuses plain HTTP. Only an emulator needs false.

Rules:
  SingleSignOn:
    RuleCondition: !Not [!Equals [!Ref OidcIssuer, ""]]
    Assertions:
      - Assert: !Not [!Equals [!Ref OidcClientId, ""]]
        AssertDescription: OidcIssuer needs an OidcClientId.

Conditions:
  HasPublicUrl: !Not [!Equals [!Ref PublicUrl, ""]]
  HasNamedStage: !Not [!Equals [!Ref StageName, $default]]
  HasRestApi: !Equals [!Ref FrontDoor, rest]
  HasFetchSubnets: !Not [!Equals [!Join ["", !Ref FetchSubnets], ""]]
  HasAlarmEmail: !Not [!Equals [!Ref AlarmEmail, ""]]
  RequiresTls: !Equals [!Ref RequireTls, "true"]

Globals:
  Function:
    Runtime: provided.al2023
    Handler: bootstrap
    Architectures: [x86_64]
    MemorySize: !Ref ApiMemory
    Timeout: 29 # API Gateway waits 30 s
    LoggingConfig: { LogFormat: JSON, LogGroup: !Ref Logs }
    Environment:
      Variables:
        TERMVAULT_TABLE: !Ref Table
        TERMVAULT_BUCKET: !Ref Bucket
        TERMVAULT_QUEUE_FILES: !Ref FilesQueue
        TERMVAULT_QUEUE_FILES_DEAD: !Ref FilesDeadQueue
        TERMVAULT_QUEUE_LINES: !Ref LinesQueue
        TERMVAULT_QUEUE_LINES_DEAD: !Ref LinesDeadQueue
        TERMVAULT_QUEUE_EXPORTS: !Ref ExportsQueue
        TERMVAULT_QUEUE_EXPORTS_DEAD: !Ref ExportsDeadQueue
        TERMVAULT_FETCH_HOSTS: !Ref FetchHosts
        TERMVAULT_ALLOWED_ORIGINS: !Join [",", !Ref AllowedOrigins]
        TERMVAULT_PUBLIC_URL: !If
          - HasPublicUrl
          - !Ref PublicUrl
          - !If [HasNamedStage, !Sub "${Api.ApiEndpoint}/${StageName}", !GetAtt Api.ApiEndpoint]

Resources:
  # ---- Storage

  Table:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BillingMode: PAY_PER_REQUEST
      AttributeDefinitions:
        - { AttributeName: pk, AttributeType: S }
        - { AttributeName: sk, AttributeType: S }
      KeySchema:
        - { AttributeName: pk, KeyType: HASH }
        - { AttributeName: sk, KeyType: RANGE }
      PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true }
      TimeToLiveSpecification: { AttributeName: expires, Enabled: true }

  Bucket:
    Type: AWS::S3::Bucket
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      BucketEncryption:
        ServerSideEncryptionConfiguration:
          - ServerSideEncryptionByDefault: { SSEAlgorithm: AES256 }
      PublicAccessBlockConfiguration:
        BlockPublicAcls: true
        BlockPublicPolicy: true
        IgnorePublicAcls: true
        RestrictPublicBuckets: true
      # Browsers reach the bucket through presigned URLs. One that was redirected here sends the origin "null".
      CorsConfiguration:
        CorsRules:
          - { AllowedOrigins: ["*"], AllowedMethods: [GET, PUT], AllowedHeaders: ["*"], MaxAge: 3600 }
      LifecycleConfiguration:
        Rules:
          # A task is kept for 7 days, and its files must outlive it.
          - { Id: imports, Status: Enabled, Prefix: imports/, ExpirationInDays: 14 }
          - { Id: uploads, Status: Enabled, Prefix: uploads/, ExpirationInDays: 14 }
          - { Id: replies, Status: Enabled, Prefix: replies/, ExpirationInDays: 1 }
          - { Id: unfinished, Status: Enabled, AbortIncompleteMultipartUpload: { DaysAfterInitiation: 1 } }
          # The bucket keeps no versions. If somebody turns them on, what a purge deletes must still go.
          - { Id: deleted, Status: Enabled, NoncurrentVersionExpiration: { NoncurrentDays: 1 }, ExpiredObjectDeleteMarker: true }

  BucketPolicy:
    Type: AWS::S3::BucketPolicy
    Condition: RequiresTls
    Properties:
      Bucket: !Ref Bucket
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Deny
            Principal: "*"
            Action: s3:*
            Resource: [!GetAtt Bucket.Arn, !Sub "${Bucket.Arn}/*"]
            Condition: { Bool: { aws:SecureTransport: "false" } }

  # ---- Queues
  # A message stays hidden for six times its worker's time limit, so that one whose worker Lambda throttles keeps its
  # receives. A worker that starts shortens that to its own time.

  FilesQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      SqsManagedSseEnabled: true
      VisibilityTimeout: 1800
      RedrivePolicy: { deadLetterTargetArn: !GetAtt FilesDeadQueue.Arn, maxReceiveCount: 5 }
  FilesDeadQueue:
    Type: AWS::SQS::Queue
    Properties: { FifoQueue: true, SqsManagedSseEnabled: true, VisibilityTimeout: 180, MessageRetentionPeriod: 1209600 }

  LinesQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      SqsManagedSseEnabled: true
      VisibilityTimeout: 1800
      RedrivePolicy: { deadLetterTargetArn: !GetAtt LinesDeadQueue.Arn, maxReceiveCount: 5 }
  LinesDeadQueue:
    Type: AWS::SQS::Queue
    Properties: { FifoQueue: true, SqsManagedSseEnabled: true, VisibilityTimeout: 180, MessageRetentionPeriod: 1209600 }

  ExportsQueue:
    Type: AWS::SQS::Queue
    Properties:
      FifoQueue: true
      SqsManagedSseEnabled: true
      VisibilityTimeout: 1800
      RedrivePolicy: { deadLetterTargetArn: !GetAtt ExportsDeadQueue.Arn, maxReceiveCount: 5 }
  ExportsDeadQueue:
    Type: AWS::SQS::Queue
    Properties: { FifoQueue: true, SqsManagedSseEnabled: true, VisibilityTimeout: 180, MessageRetentionPeriod: 1209600 }

  # ---- Permissions, from which each function takes what it needs

  ReadLedger:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      Description: Read the table, and keep the catalog checkpoints that are derived from it
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [dynamodb:GetItem, dynamodb:BatchGetItem, dynamodb:Query]
            Resource: !GetAtt Table.Arn
          - Effect: Allow
            Action: [s3:GetObject, s3:PutObject, s3:DeleteObject, s3:AbortMultipartUpload]
            Resource: !Sub "${Bucket.Arn}/checkpoints/*"
          - Effect: Allow
            Action: sqs:SendMessage # to ask a worker for a checkpoint
            Resource: !GetAtt ExportsQueue.Arn
          - Effect: Allow
            Action: s3:ListBucket # without it, S3 reports a missing file as forbidden
            Resource: !GetAtt Bucket.Arn

  # A function that only reads needs it too: it counts wrong passwords, and tells the others of a restored table.
  WriteLedger:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      Description: Write to the table
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [dynamodb:PutItem, dynamodb:DeleteItem, dynamodb:ConditionCheckItem]
            Resource: !GetAtt Table.Arn

  LargeReplies:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      Description: Hand out replies that are too large for Lambda
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [s3:GetObject, s3:PutObject]
            Resource: !Sub "${Bucket.Arn}/replies/*"

  RunImports:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      Description: Keep import files and queue their work
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [s3:GetObject, s3:PutObject, s3:DeleteObject, s3:AbortMultipartUpload]
            Resource: [!Sub "${Bucket.Arn}/imports/*", !Sub "${Bucket.Arn}/uploads/*"]
          - Effect: Allow
            Action: sqs:SendMessage
            Resource: [!GetAtt FilesQueue.Arn, !GetAtt LinesQueue.Arn]

  QueueExports:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      Description: Ask for the export of a version
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: sqs:SendMessage
            Resource: !GetAtt ExportsQueue.Arn

  KeepExports:
    Type: AWS::IAM::ManagedPolicy
    Properties:
      Description: Write, hand out and delete exports
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: [s3:GetObject, s3:PutObject, s3:DeleteObject, s3:AbortMultipartUpload]
            Resource: !Sub "${Bucket.Arn}/exports/*"

  # ---- The API
  # The gateway picks the longest route that matches. Its routes cannot end in a slash, as the API's paths do, so
  # a list such as .../concepts/ may reach the function of the route above it, which therefore mounts that family too.

  Api:
    Type: AWS::ApiGatewayV2::Api
    Properties:
      Name: !Ref AWS::StackName
      ProtocolType: HTTP
      CorsConfiguration:
        AllowOrigins: !Ref AllowedOrigins
        AllowMethods: [GET, HEAD, POST, PUT, PATCH, DELETE]
        AllowHeaders: [authorization, "*"]
        ExposeHeaders: ["*"]
        MaxAge: 3600

  Stage:
    Type: AWS::ApiGatewayV2::Stage
    Properties:
      ApiId: !Ref Api
      StageName: !Ref StageName
      AutoDeploy: true
      DefaultRouteSettings:
        ThrottlingRateLimit: !Ref RequestsPerSecond
        ThrottlingBurstLimit: !Ref RequestsPerSecond
      AccessLogSettings:
        DestinationArn: !GetAtt Logs.Arn
        Format: >-
          {"message":"gateway","request_id":"$context.requestId","ip":"$context.identity.sourceIp",
          "route":"$context.routeKey","status":"$context.status","ms":"$context.responseLatency",
          "error":"$context.integrationErrorMessage"}

  OwnersFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: api-owners } }
    Properties:
      CodeUri: functions
      Environment:
        Variables:
          TERMVAULT_REDIRECT_URIS: !Ref RedirectUris
          TERMVAULT_OIDC_ISSUER: !Ref OidcIssuer
          TERMVAULT_OIDC_CLIENT_ID: !Ref OidcClientId
          TERMVAULT_OIDC_CLIENT_SECRET: !Ref OidcClientSecret
          TERMVAULT_OIDC_SCOPES: !Ref OidcScopes
          TERMVAULT_OIDC_GROUPS_CLAIM: !Ref OidcGroupsClaim
          TERMVAULT_OIDC_GROUPS: !Ref OidcGroups
          TERMVAULT_OIDC_ADMIN_GROUP: !Ref OidcAdminGroup
      Policies:
        - !Ref ReadLedger
        - !Ref WriteLedger
        - !Ref LargeReplies
        - Statement: # for /users/{user}/tasks/
            - { Effect: Allow, Action: s3:GetObject, Resource: !Sub "${Bucket.Arn}/imports/*" }
  OwnersPermission:
    Type: AWS::Lambda::Permission
    Properties:
      FunctionName: !Ref OwnersFunction
      Action: lambda:InvokeFunction
      Principal: apigateway.amazonaws.com
      SourceArn: !Sub arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*
  Owners:
    Type: AWS::ApiGatewayV2::Integration
    Properties:
      ApiId: !Ref Api
      IntegrationType: AWS_PROXY
      IntegrationUri: !GetAtt OwnersFunction.Arn
      PayloadFormatVersion: "2.0"
  OrgsRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: { ApiId: !Ref Api, Target: !Sub "integrations/${Owners}", RouteKey: "ANY /orgs/{proxy+}" }
  UsersRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: { ApiId: !Ref Api, Target: !Sub "integrations/${Owners}", RouteKey: "ANY /users/{proxy+}" }

  ReposFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: api-repos } }
    Properties:
      CodeUri: functions
      Policies: [!Ref ReadLedger, !Ref WriteLedger, !Ref LargeReplies, !Ref QueueExports, !Ref KeepExports]
  ReposPermission:
    Type: AWS::Lambda::Permission
    Properties:
      FunctionName: !Ref ReposFunction
      Action: lambda:InvokeFunction
      Principal: apigateway.amazonaws.com
      SourceArn: !Sub arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*
  Repos:
    Type: AWS::ApiGatewayV2::Integration
    Properties:
      ApiId: !Ref Api
      IntegrationType: AWS_PROXY
      IntegrationUri: !GetAtt ReposFunction.Arn
      PayloadFormatVersion: "2.0"
  OrgSourcesRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      Target: !Sub integrations/${Repos}
      RouteKey: ANY /orgs/{owner}/sources/{proxy+}
  UserSourcesRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      Target: !Sub integrations/${Repos}
      RouteKey: ANY /users/{owner}/sources/{proxy+}

  ConceptsFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: api-concepts } }
    Properties:
      CodeUri: functions
      Policies: [!Ref ReadLedger, !Ref WriteLedger, !Ref LargeReplies]
  ConceptsPermission:
    Type: AWS::Lambda::Permission
    Properties:
      FunctionName: !Ref ConceptsFunction
      Action: lambda:InvokeFunction
      Principal: apigateway.amazonaws.com
      SourceArn: !Sub arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*
  Concepts:
    Type: AWS::ApiGatewayV2::Integration
    Properties:
      ApiId: !Ref Api
      IntegrationType: AWS_PROXY
      IntegrationUri: !GetAtt ConceptsFunction.Arn
      PayloadFormatVersion: "2.0"
  OrgConceptsRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      Target: !Sub integrations/${Concepts}
      RouteKey: ANY /orgs/{owner}/sources/{repo}/concepts/{proxy+}
  UserConceptsRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      Target: !Sub integrations/${Concepts}
      RouteKey: ANY /users/{owner}/sources/{repo}/concepts/{proxy+}
  OrgVersionConceptsRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      Target: !Sub integrations/${Concepts}
      RouteKey: ANY /orgs/{owner}/sources/{repo}/{version}/concepts/{proxy+}
  UserVersionConceptsRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      Target: !Sub integrations/${Concepts}
      RouteKey: ANY /users/{owner}/sources/{repo}/{version}/concepts/{proxy+}

  MappingsFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: api-mappings } }
    Properties:
      CodeUri: functions
      Policies: [!Ref ReadLedger, !Ref WriteLedger, !Ref LargeReplies]
  MappingsPermission:
    Type: AWS::Lambda::Permission
    Properties:
      FunctionName: !Ref MappingsFunction
      Action: lambda:InvokeFunction
      Principal: apigateway.amazonaws.com
      SourceArn: !Sub arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*
  Mappings:
    Type: AWS::ApiGatewayV2::Integration
    Properties:
      ApiId: !Ref Api
      IntegrationType: AWS_PROXY
      IntegrationUri: !GetAtt MappingsFunction.Arn
      PayloadFormatVersion: "2.0"
  OrgMappingsRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      Target: !Sub integrations/${Mappings}
      RouteKey: ANY /orgs/{owner}/sources/{repo}/mappings/{proxy+}
  UserMappingsRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      Target: !Sub integrations/${Mappings}
      RouteKey: ANY /users/{owner}/sources/{repo}/mappings/{proxy+}
  OrgVersionMappingsRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      Target: !Sub integrations/${Mappings}
      RouteKey: ANY /orgs/{owner}/sources/{repo}/{version}/mappings/{proxy+}
  UserVersionMappingsRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      Target: !Sub integrations/${Mappings}
      RouteKey: ANY /users/{owner}/sources/{repo}/{version}/mappings/{proxy+}

  CollectionsFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: api-collections } }
    Properties:
      CodeUri: functions
      Policies: [!Ref ReadLedger, !Ref WriteLedger, !Ref LargeReplies, !Ref QueueExports, !Ref KeepExports]
  CollectionsPermission:
    Type: AWS::Lambda::Permission
    Properties:
      FunctionName: !Ref CollectionsFunction
      Action: lambda:InvokeFunction
      Principal: apigateway.amazonaws.com
      SourceArn: !Sub arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*
  Collections:
    Type: AWS::ApiGatewayV2::Integration
    Properties:
      ApiId: !Ref Api
      IntegrationType: AWS_PROXY
      IntegrationUri: !GetAtt CollectionsFunction.Arn
      PayloadFormatVersion: "2.0"
  OrgCollectionsRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      Target: !Sub integrations/${Collections}
      RouteKey: ANY /orgs/{owner}/collections/{proxy+}
  UserCollectionsRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      Target: !Sub integrations/${Collections}
      RouteKey: ANY /users/{owner}/collections/{proxy+}

  ImportsFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: api-imports } }
    Properties:
      CodeUri: functions
      Policies: [!Ref ReadLedger, !Ref WriteLedger, !Ref LargeReplies, !Ref RunImports]
  ImportsPermission:
    Type: AWS::Lambda::Permission
    Properties:
      FunctionName: !Ref ImportsFunction
      Action: lambda:InvokeFunction
      Principal: apigateway.amazonaws.com
      SourceArn: !Sub arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*
  Imports:
    Type: AWS::ApiGatewayV2::Integration
    Properties:
      ApiId: !Ref Api
      IntegrationType: AWS_PROXY
      IntegrationUri: !GetAtt ImportsFunction.Arn
      PayloadFormatVersion: "2.0"
  ImportersRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: { ApiId: !Ref Api, Target: !Sub "integrations/${Imports}", RouteKey: "ANY /importers/{proxy+}" }
  ManageRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: { ApiId: !Ref Api, Target: !Sub "integrations/${Imports}", RouteKey: "ANY /manage/{proxy+}" }
  TasksRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: { ApiId: !Ref Api, Target: !Sub "integrations/${Imports}", RouteKey: "ANY /tasks/{proxy+}" }

  ExportsFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: api-exports } }
    Properties:
      CodeUri: functions
      Policies: [!Ref ReadLedger, !Ref WriteLedger, !Ref LargeReplies, !Ref QueueExports, !Ref KeepExports]
  ExportsPermission:
    Type: AWS::Lambda::Permission
    Properties:
      FunctionName: !Ref ExportsFunction
      Action: lambda:InvokeFunction
      Principal: apigateway.amazonaws.com
      SourceArn: !Sub arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*
  Exports:
    Type: AWS::ApiGatewayV2::Integration
    Properties:
      ApiId: !Ref Api
      IntegrationType: AWS_PROXY
      IntegrationUri: !GetAtt ExportsFunction.Arn
      PayloadFormatVersion: "2.0"
  OrgExportRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      Target: !Sub integrations/${Exports}
      RouteKey: ANY /orgs/{owner}/sources/{repo}/{version}/export
  UserExportRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      Target: !Sub integrations/${Exports}
      RouteKey: ANY /users/{owner}/sources/{repo}/{version}/export
  OrgExportSlashRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      Target: !Sub integrations/${Exports}
      RouteKey: ANY /orgs/{owner}/sources/{repo}/{version}/export/{proxy+}
  UserExportSlashRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties:
      ApiId: !Ref Api
      Target: !Sub integrations/${Exports}
      RouteKey: ANY /users/{owner}/sources/{repo}/{version}/export/{proxy+}

  GraphqlFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: api-graphql } }
    Properties:
      CodeUri: functions
      Policies: [!Ref ReadLedger, !Ref WriteLedger, !Ref LargeReplies]
  GraphqlPermission:
    Type: AWS::Lambda::Permission
    Properties:
      FunctionName: !Ref GraphqlFunction
      Action: lambda:InvokeFunction
      Principal: apigateway.amazonaws.com
      SourceArn: !Sub arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*
  Graphql:
    Type: AWS::ApiGatewayV2::Integration
    Properties:
      ApiId: !Ref Api
      IntegrationType: AWS_PROXY
      IntegrationUri: !GetAtt GraphqlFunction.Arn
      PayloadFormatVersion: "2.0"
  GraphqlRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: { ApiId: !Ref Api, Target: !Sub "integrations/${Graphql}", RouteKey: "ANY /graphql" }
  GraphqlSlashRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: { ApiId: !Ref Api, Target: !Sub "integrations/${Graphql}", RouteKey: "ANY /graphql/{proxy+}" }

  FhirFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: api-fhir } }
    Properties:
      CodeUri: functions
      Policies: [!Ref ReadLedger, !Ref WriteLedger, !Ref LargeReplies]
  FhirPermission:
    Type: AWS::Lambda::Permission
    Properties:
      FunctionName: !Ref FhirFunction
      Action: lambda:InvokeFunction
      Principal: apigateway.amazonaws.com
      SourceArn: !Sub arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*
  Fhir:
    Type: AWS::ApiGatewayV2::Integration
    Properties:
      ApiId: !Ref Api
      IntegrationType: AWS_PROXY
      IntegrationUri: !GetAtt FhirFunction.Arn
      PayloadFormatVersion: "2.0"
  FhirRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: { ApiId: !Ref Api, Target: !Sub "integrations/${Fhir}", RouteKey: "ANY /fhir/{proxy+}" }

  ConsoleFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: api-console } }
    Properties:
      CodeUri: functions
      Policies: [!Ref ReadLedger, !Ref WriteLedger]
  ConsolePermission:
    Type: AWS::Lambda::Permission
    Properties:
      FunctionName: !Ref ConsoleFunction
      Action: lambda:InvokeFunction
      Principal: apigateway.amazonaws.com
      SourceArn: !Sub arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*
  Console:
    Type: AWS::ApiGatewayV2::Integration
    Properties:
      ApiId: !Ref Api
      IntegrationType: AWS_PROXY
      IntegrationUri: !GetAtt ConsoleFunction.Arn
      PayloadFormatVersion: "2.0"
  ConsoleRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: { ApiId: !Ref Api, Target: !Sub "integrations/${Console}", RouteKey: "ANY /console/{proxy+}" }
  OpenApiRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: { ApiId: !Ref Api, Target: !Sub "integrations/${Console}", RouteKey: "ANY /openapi.json" }

  DefaultFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: api-default } }
    Properties:
      CodeUri: functions
      Environment: # It serves /toggles/, and every route of the REST API.
        Variables:
          TERMVAULT_REDIRECT_URIS: !Ref RedirectUris
          TERMVAULT_OIDC_ISSUER: !Ref OidcIssuer
          TERMVAULT_OIDC_CLIENT_ID: !Ref OidcClientId
          TERMVAULT_OIDC_CLIENT_SECRET: !Ref OidcClientSecret
          TERMVAULT_OIDC_SCOPES: !Ref OidcScopes
          TERMVAULT_OIDC_GROUPS_CLAIM: !Ref OidcGroupsClaim
          TERMVAULT_OIDC_GROUPS: !Ref OidcGroups
          TERMVAULT_OIDC_ADMIN_GROUP: !Ref OidcAdminGroup
      Policies:
        - !Ref ReadLedger
        - !Ref WriteLedger
        - !Ref LargeReplies
        - !Ref RunImports
        - !Ref QueueExports
        - !Ref KeepExports
  DefaultPermission:
    Type: AWS::Lambda::Permission
    Properties:
      FunctionName: !Ref DefaultFunction
      Action: lambda:InvokeFunction
      Principal: apigateway.amazonaws.com
      SourceArn: !Sub arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*
  Default:
    Type: AWS::ApiGatewayV2::Integration
    Properties:
      ApiId: !Ref Api
      IntegrationType: AWS_PROXY
      IntegrationUri: !GetAtt DefaultFunction.Arn
      PayloadFormatVersion: "2.0"
  DefaultRoute:
    Type: AWS::ApiGatewayV2::Route
    Properties: { ApiId: !Ref Api, Target: !Sub "integrations/${Default}", RouteKey: "$default" }

  # ---- The second front door
  # It stands beside the HTTP API, whose URL thus goes on working. The default function serves all of it.

  RestApi:
    Type: AWS::ApiGateway::RestApi
    Condition: HasRestApi
    Properties:
      Name: !Ref AWS::StackName
      BinaryMediaTypes: ["*/*"]
      EndpointConfiguration: { Types: [REGIONAL] }
  RestPermission:
    Type: AWS::Lambda::Permission
    Condition: HasRestApi
    Properties:
      FunctionName: !Ref DefaultFunction
      Action: lambda:InvokeFunction
      Principal: apigateway.amazonaws.com
      SourceArn: !Sub arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${RestApi}/*
  RestPaths:
    Type: AWS::ApiGateway::Resource
    Condition: HasRestApi
    Properties: { RestApiId: !Ref RestApi, ParentId: !GetAtt RestApi.RootResourceId, PathPart: "{proxy+}" }
  RestRootMethod:
    Type: AWS::ApiGateway::Method
    Condition: HasRestApi
    Properties:
      RestApiId: !Ref RestApi
      ResourceId: !GetAtt RestApi.RootResourceId
      HttpMethod: ANY
      AuthorizationType: NONE
      Integration:
        Type: AWS_PROXY
        IntegrationHttpMethod: POST
        Uri: !Sub arn:${AWS::Partition}:apigateway:${AWS::Region}:lambda:path/2015-03-31/functions/${DefaultFunction.Arn}/invocations
  RestPathsMethod:
    Type: AWS::ApiGateway::Method
    Condition: HasRestApi
    Properties:
      RestApiId: !Ref RestApi
      ResourceId: !Ref RestPaths
      HttpMethod: ANY
      AuthorizationType: NONE
      Integration:
        Type: AWS_PROXY
        IntegrationHttpMethod: POST
        Uri: !Sub arn:${AWS::Partition}:apigateway:${AWS::Region}:lambda:path/2015-03-31/functions/${DefaultFunction.Arn}/invocations
  # A deployment is a copy of the methods. To change those, give it a new name.
  RestDeployment:
    Type: AWS::ApiGateway::Deployment
    Condition: HasRestApi
    DependsOn: [RestRootMethod, RestPathsMethod]
    Properties: { RestApiId: !Ref RestApi }
  RestStage:
    Type: AWS::ApiGateway::Stage
    Condition: HasRestApi
    Properties:
      RestApiId: !Ref RestApi
      DeploymentId: !Ref RestDeployment
      StageName: !If [HasNamedStage, !Ref StageName, api]
      MethodSettings:
        - ResourcePath: /*
          HttpMethod: "*"
          ThrottlingRateLimit: !Ref RequestsPerSecond
          ThrottlingBurstLimit: !Ref RequestsPerSecond

  # ---- Workers
  # They hand work on to themselves near their time limit, which Lambda would stop as a loop at the 16th hop.

  SplitFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: worker-split } }
    Properties:
      CodeUri: functions
      EphemeralStorage: { Size: 2048 } # the largest file, and what it unpacks to
      VpcConfig: !If
        - HasFetchSubnets
        - { SubnetIds: !Ref FetchSubnets, SecurityGroupIds: !Ref FetchSecurityGroups }
        - !Ref AWS::NoValue
      Timeout: 300
      MemorySize: !Ref WorkerMemory
      RecursiveLoop: Allow
      Policies:
        - !Ref ReadLedger
        - !Ref WriteLedger
        - !Ref RunImports
        - Statement:
            - Effect: Allow
              Action: [sqs:ReceiveMessage, sqs:DeleteMessage, sqs:ChangeMessageVisibility, sqs:GetQueueAttributes]
              Resource: !GetAtt FilesQueue.Arn
  FilesTrigger:
    Type: AWS::Lambda::EventSourceMapping
    Properties:
      FunctionName: !Ref SplitFunction
      EventSourceArn: !GetAtt FilesQueue.Arn
      BatchSize: 1
      ScalingConfig: { MaximumConcurrency: !Ref WorkerConcurrency }
      FunctionResponseTypes: [ReportBatchItemFailures]

  ApplyFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: worker-apply } }
    Properties:
      CodeUri: functions
      Timeout: 300
      MemorySize: !Ref WorkerMemory
      RecursiveLoop: Allow
      Policies:
        - !Ref ReadLedger
        - !Ref WriteLedger
        - !Ref RunImports
        - !Ref QueueExports
        - Statement:
            - Effect: Allow
              Action: [sqs:ReceiveMessage, sqs:DeleteMessage, sqs:ChangeMessageVisibility, sqs:GetQueueAttributes]
              Resource: !GetAtt LinesQueue.Arn
  LinesTrigger:
    Type: AWS::Lambda::EventSourceMapping
    Properties:
      FunctionName: !Ref ApplyFunction
      EventSourceArn: !GetAtt LinesQueue.Arn
      BatchSize: 1
      ScalingConfig: { MaximumConcurrency: !Ref WorkerConcurrency }
      FunctionResponseTypes: [ReportBatchItemFailures]

  ExportFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: worker-export } }
    Properties:
      CodeUri: functions
      EphemeralStorage: { Size: 5120 } # the largest export
      Timeout: 300
      MemorySize: !Ref WorkerMemory
      RecursiveLoop: Allow
      Policies:
        - !Ref ReadLedger
        - !Ref WriteLedger
        - !Ref QueueExports
        - !Ref KeepExports
        - Statement:
            - Effect: Allow
              Action: [sqs:ReceiveMessage, sqs:DeleteMessage, sqs:ChangeMessageVisibility, sqs:GetQueueAttributes]
              Resource: !GetAtt ExportsQueue.Arn
  ExportsTrigger:
    Type: AWS::Lambda::EventSourceMapping
    Properties:
      FunctionName: !Ref ExportFunction
      EventSourceArn: !GetAtt ExportsQueue.Arn
      BatchSize: 1
      ScalingConfig: { MaximumConcurrency: !Ref WorkerConcurrency }
      FunctionResponseTypes: [ReportBatchItemFailures]

  DeadFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: worker-dead } }
    Properties:
      CodeUri: functions
      RecursiveLoop: Allow # it starts the next task of a named queue, which may end here too
      Policies:
        - !Ref ReadLedger
        - !Ref WriteLedger
        - !Ref RunImports
        - Statement:
            - Effect: Allow
              Action: [sqs:ReceiveMessage, sqs:DeleteMessage, sqs:ChangeMessageVisibility, sqs:GetQueueAttributes]
              Resource: [!GetAtt FilesDeadQueue.Arn, !GetAtt LinesDeadQueue.Arn, !GetAtt ExportsDeadQueue.Arn]
  FilesDeadTrigger:
    Type: AWS::Lambda::EventSourceMapping
    Properties:
      FunctionName: !Ref DeadFunction
      EventSourceArn: !GetAtt FilesDeadQueue.Arn
      BatchSize: 10
      ScalingConfig: { MaximumConcurrency: 2 }
      FunctionResponseTypes: [ReportBatchItemFailures]
  LinesDeadTrigger:
    Type: AWS::Lambda::EventSourceMapping
    Properties:
      FunctionName: !Ref DeadFunction
      EventSourceArn: !GetAtt LinesDeadQueue.Arn
      BatchSize: 10
      ScalingConfig: { MaximumConcurrency: 2 }
      FunctionResponseTypes: [ReportBatchItemFailures]
  ExportsDeadTrigger:
    Type: AWS::Lambda::EventSourceMapping
    Properties:
      FunctionName: !Ref DeadFunction
      EventSourceArn: !GetAtt ExportsDeadQueue.Arn
      BatchSize: 10
      ScalingConfig: { MaximumConcurrency: 2 }
      FunctionResponseTypes: [ReportBatchItemFailures]

  SweepFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: worker-sweep } }
    Properties:
      CodeUri: functions
      Policies: [!Ref ReadLedger, !Ref WriteLedger, !Ref RunImports, !Ref QueueExports, !Ref KeepExports]
      Timeout: 120
      MemorySize: 512
      Events:
        Timer: { Type: Schedule, Properties: { Schedule: rate(5 minutes) } }
        Daily: { Type: Schedule, Properties: { Schedule: rate(1 day), Input: '{"is_daily": true}' } }

  # ---- The first admin

  AdminToken:
    Type: AWS::SecretsManager::Secret
    Properties:
      Description: The first API token of Termvault's admin, ocladmin
      GenerateSecretString: { PasswordLength: 40, ExcludePunctuation: true }

  SetupFunction:
    Type: AWS::Serverless::Function
    Metadata: { BuildMethod: rust-cargolambda, BuildProperties: { Binary: setup } }
    Properties:
      CodeUri: functions
      Policies:
        - !Ref ReadLedger
        - !Ref WriteLedger
        - Statement:
            - { Effect: Allow, Action: secretsmanager:GetSecretValue, Resource: !GetAtt AdminToken.Id }
  Setup:
    Type: Custom::TermvaultSetup
    Properties:
      ServiceToken: !GetAtt SetupFunction.Arn
      ServiceTimeout: 120
      AdminTokenSecret: !Ref AdminToken
      Table: !Ref Table # so that a replaced table is set up too

  # ---- Logs and alarms

  Logs:
    Type: AWS::Logs::LogGroup
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  LoggedErrors:
    Type: AWS::Logs::MetricFilter
    Properties:
      LogGroupName: !Ref Logs
      FilterPattern: >-
        { $.level = "ERROR" || $.record.status = "timeout" || $.record.status = "error" || $.record.status = "failure" }
      MetricTransformations:
        - { MetricNamespace: !Sub "Termvault/${AWS::StackName}", MetricName: Errors, MetricValue: "1" }

  Alarms:
    Type: AWS::SNS::Topic
  AlarmSubscription:
    Type: AWS::SNS::Subscription
    Condition: HasAlarmEmail
    Properties: { TopicArn: !Ref Alarms, Protocol: email, Endpoint: !Ref AlarmEmail }

  ErrorsAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A function logged an error, crashed or ran out of time
      Namespace: !Sub Termvault/${AWS::StackName}
      MetricName: Errors
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref Alarms]

  ApiErrorsAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: The API answered with 5xx
      Namespace: AWS/ApiGateway
      MetricName: 5xx
      Dimensions: [{ Name: ApiId, Value: !Ref Api }]
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 5
      TreatMissingData: notBreaching
      AlarmActions: [!Ref Alarms]

  RestApiErrorsAlarm:
    Type: AWS::CloudWatch::Alarm
    Condition: HasRestApi
    Properties:
      AlarmDescription: The REST API answered with 5xx
      Namespace: AWS/ApiGateway
      MetricName: 5XXError
      Dimensions: [{ Name: ApiName, Value: !Ref AWS::StackName }]
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 5
      TreatMissingData: notBreaching
      AlarmActions: [!Ref Alarms]

  DeadLettersAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A message failed five times and reached a dead-letter queue
      Namespace: AWS/Lambda
      MetricName: Invocations
      Dimensions: [{ Name: FunctionName, Value: !Ref DeadFunction }]
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 1
      TreatMissingData: notBreaching
      AlarmActions: [!Ref Alarms]

  FilesAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A message has waited an hour in the files queue
      Namespace: AWS/SQS
      MetricName: ApproximateAgeOfOldestMessage
      Dimensions: [{ Name: QueueName, Value: !GetAtt FilesQueue.QueueName }]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 3600
      TreatMissingData: notBreaching
      AlarmActions: [!Ref Alarms]

  LinesAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A message has waited an hour in the lines queue
      Namespace: AWS/SQS
      MetricName: ApproximateAgeOfOldestMessage
      Dimensions: [{ Name: QueueName, Value: !GetAtt LinesQueue.QueueName }]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 3600
      TreatMissingData: notBreaching
      AlarmActions: [!Ref Alarms]

  ExportsAgeAlarm:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmDescription: A message has waited an hour in the exports queue
      Namespace: AWS/SQS
      MetricName: ApproximateAgeOfOldestMessage
      Dimensions: [{ Name: QueueName, Value: !GetAtt ExportsQueue.QueueName }]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanOrEqualToThreshold
      Threshold: 3600
      TreatMissingData: notBreaching
      AlarmActions: [!Ref Alarms]

Outputs:
  ApiUrl:
    Description: Where Termvault answers
    Value: !If
      - HasPublicUrl
      - !Ref PublicUrl
      - !If
        - HasRestApi
        - !Sub https://${RestApi}.execute-api.${AWS::Region}.${AWS::URLSuffix}/${RestStage}
        - !If [HasNamedStage, !Sub "${Api.ApiEndpoint}/${StageName}", !GetAtt Api.ApiEndpoint]
  AdminTokenSecret:
    Description: The secret that holds the admin's first token
    Value: !Ref AdminToken
  LogGroup:
    Description: The logs of the gateway and of every function
    Value: !Ref Logs
  Settings:
    Description: The environment that points the termvault command at this stack's data
    Value: !Sub >-
      TERMVAULT_TABLE=${Table} TERMVAULT_BUCKET=${Bucket}
      TERMVAULT_QUEUE_FILES=${FilesQueue} TERMVAULT_QUEUE_FILES_DEAD=${FilesDeadQueue}
      TERMVAULT_QUEUE_LINES=${LinesQueue} TERMVAULT_QUEUE_LINES_DEAD=${LinesDeadQueue}
      TERMVAULT_QUEUE_EXPORTS=${ExportsQueue} TERMVAULT_QUEUE_EXPORTS_DEAD=${ExportsDeadQueue}
