BeforeDiscovery {
    . "$PSScriptRoot/../../build/Postgres.ps1"
    $noServer = -not (Find-PostgresBinaries)
    if ($noServer) { Write-Warning 'PostgreSQL is not installed, so the tests of the queue are skipped.' }
}

BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/QueueSetup.ps1"
}

Describe 'Without the queue' {
    It 'says that it needs PostgreSQL, and points to -AsJob' {
        { @{ a = 1 } | Submit-DataPipeline @{ steps = @(@{ select = 'a' }) } -Store "$TestDrive/runs.db" } | Should -Throw '*PostgreSQL*-AsJob*' -ErrorId 'QueueNeedsPostgres*'
        { Start-DataPipeWorker -Store "$TestDrive/runs.db" } | Should -Throw -ErrorId 'QueueNeedsPostgres*'
        "$TestDrive/runs.db" | Should -Not -Exist
    }

    It 'loads none of its assemblies on import or in a local run' {
        $loaded = Invoke-ChildPwsh '-Command', @"
Import-Module '$Manifest'
@{ a = 1 } | Invoke-DataPipeline @{ steps = @(@{ unique = 'a' }) } -OutputPath '$TestDrive/local.json' -History -Store '$TestDrive/local.db' | Get-DataPipeRun | Out-Null
Get-Command -Module DataPipe -Syntax | Out-Null
[AppDomain]::CurrentDomain.GetAssemblies().GetName().Name
"@
        $loaded.Output | Should -Match 'DataPipe.Core'
        $loaded.Output | Should -Not -Match 'Hangfire|DataPipe.Queue|Dapper|Npgsql'
    }
}

Describe 'The queue' -Skip:$noServer {
    BeforeAll {
        $postgres = Start-TestPostgres -Private
        $store = $postgres.Url
        $workers = @(
            Start-TestWorker $store "-ThrottleLimit 2 -Queue default, signal"
            Start-TestWorker $store "-ThrottleLimit 2 -AllowScript -Parameter @{ pass = ConvertTo-SecureString 'demo-key' -AsPlainText }"
        )
        $vendor = & "$Root/examples/tools/Start-DemoServer.ps1" -DelayMilliseconds 5
        Wait-TestWorker $workers
        Push-Location $TestDrive
        $env:QUEUE_TEST_KEY = 'demo-key'
        $PSDefaultParameterValues = @{ 'Submit-DataPipeline:Store' = $store; 'Wait-DataPipeRun:Timeout' = 60; '*-DataPipe*:WarningAction' = 'Ignore' }

        function New-VendorStep([hashtable] $Http = @{}, [hashtable] $More = @{}) {
            $request = @{ url = "$($vendor.Url)/people/{email}"; auth = @{ bearer = '{env:QUEUE_TEST_KEY}' } }
            $Http.Keys.ForEach{ $request[$_] = $Http[$_] }
            @{ name = 'vendor'; http = $request; provides = @{ company = '$_.employer.name' }; cost = 1 } + $More
        }

        function Get-People([int] $Count, [int] $Distinct = $Count) {
            (0..($Count - 1)).ForEach{ [pscustomobject] @{ n = $_; email = "user$($_ % $Distinct)@initech.example" } }
        }

        # Runs a pipeline here and on the queue, checks that files and counts are equal, and returns the queued run.
        # Of the pipeline's own outputs, own.csv is compared.
        function Compare-Run($Pipeline, [string[]] $Path, [string] $Extension = 'jsonl', [hashtable] $With = @{}, [int] $PartSize = 7) {
            Remove-Item own.csv, own-local.csv -ErrorAction Ignore
            $local = Invoke-DataPipeline $Pipeline $Path -OutputPath "local.$Extension" @With
            Get-Item own.csv -ErrorAction Ignore | Rename-Item -NewName own-local.csv
            $vendor.Reset()
            $queued = Submit-DataPipeline $Pipeline $Path -PartSize $PartSize @With | Wait-DataPipeRun | Receive-DataPipeRun -OutputPath "queued.$Extension"
            Assert-SameFile "queued.$Extension" "local.$Extension"
            Assert-SameFile "queued.$Extension.rejects.jsonl" "local.$Extension.rejects.jsonl"
            Assert-SameFile own.csv own-local.csv
            Get-Account $queued | Should -BeExactly (Get-Account $local)
            $queued
        }
    }

    AfterAll {
        Stop-TestWorker $TestWorkers
        Stop-TestPostgres $postgres
        Pop-Location
        $env:QUEUE_TEST_KEY = $null
        ${vendor}?.Stop()
    }

    BeforeEach { $vendor.Reset() }

    Context 'gives what a local run gives' {
        BeforeAll {
            $rows = (1..40).ForEach{ "$_;User$($_ % 17)@Initech.example;$_,50;$($_ % 4 ? '' : "tel$_")" }
            'Orders', '', 'id;email;price;phone', $rows[0..19], '98;x@y.example;1,5;a;surplus', '99;nobody;2,5;', $rows[20..39] | Set-Content a.csv
            '{"id":100,"email":"user3@initech.example","price":1.10,"phone":{"home":["1"]}}', '7', '{broken', '{"id":"0101","email":"z@z.example","price":2}' | Set-Content b.jsonl
            'mail,tier', 'user1@initech.example,gold', 'user2@initech.example,silver' | Set-Content tiers.csv
            function New-Orders([string] $Keep) {
                New-DataPipeline -Name orders -Step @{ clean = @{ email = 'lower_case' } }, @{ validate = @{ email = 'email' } },
                @{ lookup = @{ path = 'tiers.csv'; match = @{ email = 'mail' } }; provides = 'tier'; confidence = 0.7 },
                @{ unique = @{ by = 'email'; keep = $Keep } }, (New-VendorStep), @{ clean = @{ price = 'to_decimal' } }, @{ filter = '$id -ne 5' }, @{ validate = @{ phone = 'required' } }
            }
        }

        It 'with unique <Keep> into <Extension>' -Tag Slow -ForEach @(
            @{ Keep = 'first'; Extension = 'csv' }
            @{ Keep = 'best'; Extension = 'yaml' }
            @{ Keep = 'best'; Extension = 'json.gz' }
        ) {
            $run = Compare-Run (New-Orders $Keep) a.csv, b.jsonl $Extension
            $run.Read | Should -Be 46
            $run.Written, $run.Rejected, $run.Filtered | Should -Not -Contain 0
        }

        It 'with two unique steps, and the output options of the file' {
            "output: { delimiter: '|' }", 'steps:', '  - unique: { by: phone, keep: best }', '  - unique: email' | Set-Content twice.yaml
            Compare-Run twice.yaml a.csv csv | Out-Null
            Get-Content queued.csv -First 1 | Should -Be 'id|email|price|phone'
        }

        It 'with match and a similar look-up, and refuses a review' {
            Set-Content alike.csv 'ref,name', '1,Ada Lovelace', '2,Alan Turing', '3,Ada Lovleace', '4,Grace Hopper'
            $lookup = @{ lookup = @{ data = @(@{ name = 'Grace Hoper'; id = 7 }); similar = 'name' }; provides = 'id' }
            $null = Compare-Run @{ steps = @{ match = @{ fields = 'name'; key = 'ref' } }, $lookup } alike.csv
            $records = Import-DataPipeFile queued.jsonl
            $records.match_id | Should -Be '1', '2', '1', '4'
            $records[3].id | Should -Be 7

            $reviewed = @{ steps = @(@{ match = @{ fields = 'name'; key = 'ref'; review = 'review.xlsx' } }) }
            { Submit-DataPipeline $reviewed alike.csv } | Should -Throw "*'review' does not work on the queue*"
        }

        It 'for a table with no rows' {
            'id,email' | Set-Content empty.csv
            (Compare-Run @{ steps = @(@{ unique = 'id' }, @{ set = @{ b = 1 } }) } empty.csv csv).Read | Should -Be 0
            Get-Content queued.csv | Should -Be 'id,email,b'
        }

        It 'with the columns of a query that finds no rows' {
            $sql = @{ provider = 'sqlite'; connection = 'Data Source=:memory:'; query = 'select 1 as id, 2 as tier where 0' }
            Compare-Run @{ steps = @(@{ join = @{ sql = $sql; match = 'id' } }) } a.csv csv | Out-Null
            Get-Content queued.csv -First 1 | Should -BeLike '*tier'
        }

        It 'with a folder of Parquet files as input and as table' {
            foreach ($id in 1, 2) { @{ id = $id } | Export-DataPipeFile "$(New-Item "teams/team=t$id" -ItemType Directory)/part.parquet" }
            $step = @{ lookup = @{ path = "$PWD/teams"; match = 'id' }; provides = @{ found = '$_.team' } }
            Compare-Run @{ steps = @($step) } teams csv | Out-Null
            Get-Content queued.csv | Should -Be 'id,team,found', '1,t1,t1', '2,t2,t2'
        }

        It 'with a table behind a URL, which is fetched once' {
            $step = @{ lookup = @{ url = "$($vendor.Url)/directory"; auth = @{ bearer = '{env:QUEUE_TEST_KEY}' }; records = 'value'; next = '@odata.nextLink'; match = @{ email = 'mail' } }; provides = 'department' }
            Compare-Run @{ steps = @($step) } a.csv | Out-Null
            $vendor.Calls | Should -Be 3
        }

        It 'in the history and the report' {
            $local = Invoke-DataPipeline (New-Orders best) a.csv -OutputPath kept.csv -HistoryDetail Records -Store local.db
            $queued = Submit-DataPipeline (New-Orders best) a.csv -PartSize 5 -HistoryDetail Records | Wait-DataPipeRun
            $stories = $local, $queued | ForEach-Object { $_ | Get-DataPipeRun -Records | Select-Object -ExcludeProperty RunId | ConvertTo-Json -Depth 9 }
            $stories[1] | Should -BeExactly $stories[0]
            (Get-DataPipeRun $queued.Id -Store $store).Read | Should -Be 42
            $queued | Export-DataPipeReport -Path report.html
            Get-Content -Raw report.html | Should -Match $queued.Id
        }

        It 'as objects and errors, with one $now for all parts' {
            $pipeline = @{ steps = @(@{ validate = @{ n = @{ range = @{ max = 28 } } } }, @{ set = @{ at = '$now' } }) }
            $run = Get-People 30 | Submit-DataPipeline $pipeline -PartSize 4
            $run.Status | Should -Be Queued
            $records = $run | Wait-DataPipeRun | Receive-DataPipeRun -ErrorVariable rejects -ErrorAction SilentlyContinue
            $records.n | Should -Be (0..28)
            $records.at | Select-Object -Unique | Should -Be $run.StartedAt
            $rejects.FullyQualifiedErrorId | Should -BeLike 'RecordRejected*'
            $rejects.TargetObject.Line, $rejects.TargetObject.Record.n | Should -Be 30, 29
        }
    }

    Context 'gives what a local run gives for steps over the whole table' -Tag OneHost {
        BeforeAll {
            $random = [Random]::new(1)
            $rows = (1..400).ForEach{ "$_;d$($random.Next(30));m$($random.Next(4));$($_ % 97 ? "$($random.Next(500)),5" : 'n/a')" }
            Set-Content seats.csv (@('id;dept;month;price') + $rows)
        }

        It 'with <_>' -ForEach @(
            'steps: [{ sort: [month, -price] }, { take: { count: 2, by: dept } }]'
            'steps: [{ group: { by: dept, into: { n: count, cost: { sum: price }, mid: { median: price }, ids: { list: id } } } }, { sort: -cost }]'
            'steps: [{ group: { by: dept, into: { cost: { sum: price } } }, onError: continue }]'
            'steps: [{ filter: $false }, { group: { into: { n: count } } }]'
            'steps: [{ pivot: { by: dept, columns: month, values: { max: price } } }, { unpivot: { keep: dept } }]'
            'steps: [{ set: { l: "1;2;x;4;5" } }, { expand: { field: l, separator: ";" } }, { sort: l }, { set: { was: $input:id } }, { clean: { l: to_int } }]'
            '{ steps: [], outputs: [{ path: own.csv, steps: [{ group: { by: month, into: { n: count } } }, { sort: -n }, { take: 3 }] }] }'
        ) {
            Set-Content job.yaml $_
            (Compare-Run job.yaml seats.csv -PartSize 64).Read | Should -Be 400
        }

        It 'with included steps, which it takes along so that a worker needs no file' {
            Set-Content top.yaml 'steps: [{ sort: -price }, { take: 3 }]'
            Set-Content job.yaml 'steps: [{ include: top.yaml }]'
            $null = Invoke-DataPipeline job.yaml seats.csv -OutputPath local.jsonl
            $run = Submit-DataPipeline job.yaml seats.csv -PartSize 64
            Remove-Item top.yaml, job.yaml

            $null = $run | Wait-DataPipeRun | Receive-DataPipeRun -OutputPath queued.jsonl
            Get-Content queued.jsonl | Should -HaveCount 3
            Assert-SameFile queued.jsonl local.jsonl
        }

        It 'with compare, expand and join, and when their rejects are fed back' -Tag Slow {
            @('id,dept,apps') + (1..40).ForEach{ "$_,$($_ % 9 ? "d$($_ % 3)" : ''),$((0..($_ % 4)).ForEach{ "app-$_" } -join ';')" } | Set-Content hr.csv
            @('id,dept') + (45..5).ForEach{ "$_,d$($_ % 2)" } | Set-Content is.csv
            Set-Content prices.csv 'no,price', '0,5', '1,7', '1,free', '8,free', '9,1'
            Set-Content job.yaml @'
steps:
  - validate: { dept: required }
  - compare: { path: is.csv, match: id }
  - validate: { id: { pattern: '^(?!44)' } }
  - expand: { field: apps, separator: ";" }
  - parse: { field: apps, pattern: '^(app-(?<no>[012]))?$' }
  - join: { path: prices.csv, match: "no", kind: full }
  - clean: { price: to_int }
outputs:
  - path: own.csv
    steps: [{ unique: id }, { filter: "$id -gt 0" }, { compare: { path: is.csv, match: id, fields: [] } }, { select: [id, change] }]
'@
            $run = Compare-Run job.yaml hr.csv
            $run.Added, $run.Rejected | Should -Not -Contain 0
            'own.csv' | Should -Exist

            Copy-Item local.jsonl.rejects.jsonl fed-back.jsonl
            $again = Compare-Run job.yaml fed-back.jsonl -With @{ Records = 'record' }
            $again.Read, $again.Added, $again.Rejected | Should -Be $run.Rejected, 0, $run.Rejected
        }
    }

    Context 'shares among all workers' -Tag Slow {
        It 'one call for equal requests, and the cache' {
            $pipeline = @{ steps = @(New-VendorStep -More @{ cache = '1d' }) }
            $run = Get-People 400 -Distinct 53 | Submit-DataPipeline $pipeline -PartSize 40 | Wait-DataPipeRun
            $vendor.Calls, $run.Cost, $run.Steps[0].Calls, $run.Steps[0].Reused | Should -Be 53, 53, 53, 347
            (Get-People 60 | Submit-DataPipeline $pipeline -PartSize 10 | Wait-DataPipeRun).Cost | Should -Be 7
        }

        It 'the budget, and a resumed run buys only the rest' {
            $run = Get-People 100 | Submit-DataPipeline @{ steps = @((New-VendorStep), @{ unique = 'n' }) } -PartSize 10 -Budget 37 | Wait-DataPipeRun
            $vendor.Calls, $run.Cost, $run.Written, $run.Rejected, $run.Errors.Rule | Should -Be 37, 37, 37, 63, 'budget'
            $run = Submit-DataPipeline -Resume $run -Budget 100 | Wait-DataPipeRun
            $vendor.Calls, $run.Cost, $run.Status, $run.Steps[0].Calls, $run.Steps[0].Reused | Should -Be 100, 100, 'Completed', 100, 0
            ($run | Receive-DataPipeRun).n | Should -Be (0..99)
            { Submit-DataPipeline -Resume $run } | Should -Throw -ErrorId 'CannotResume*'
        }

        It 'the budget of one source, with the cheap one asked for all first' {
            $cheap = @{ name = 'cheap'; lookup = @{ data = @(Get-People 30); match = 'email' }; provides = @{ company = '$_.n' }; cost = 0.1; chargeMisses = $false }
            $pipeline = @{ spend = 'cheapest'; whenSpent = 'continue'; steps = (New-VendorStep -More @{ budget = 50 }), $cheap }
            $run = Get-People 100 | Submit-DataPipeline $pipeline -PartSize 10 -Budget 23 | Wait-DataPipeRun
            $vendor.Calls, $run.Cost, $run.Written, $run.WithErrors, $run.Steps[0].Cost, $run.Steps[0].HitRate | Should -Be 20, 23, 100, 50, 3, 0.3
            $run = Submit-DataPipeline -Resume $run -Budget 100 | Wait-DataPipeRun
            $vendor.Calls, $run.Cost, $run.Written, $run.WithErrors, $run.Steps[1].CostPerHit | Should -Be 50, 53, 100, 20, 1
        }

        It 'the rules of a field, the votes of its sources and the rules of unique' {
            Get-People 60 20 | ForEach-Object { $_ | Add-Member company ($_.n % 3 ? 'x' : ' initech llc') -PassThru } | Export-Csv golden.csv
            $cheap = @{ name = 'cheap'; lookup = @{ data = @(Get-People 10); match = 'email' }; provides = @{ company = 'Initech LLC' }; cost = 0.5; confidence = 0.6 }
            $run = Compare-Run -Path golden.csv -Pipeline @{
                spend  = 'cheapest'
                fields = @{ company = @{ clean = 'trim', 'upper_case'; check = '$_.Length -gt 2'; agreement = $true; inputConfidence = 0.6; accept = 0.8 } }
                steps  = @(
                    $cheap
                    New-VendorStep -More @{ confidence = 0.6 }
                    @{ validate = @{ n = '$_ -ne 17' } }
                    @{ unique = @{ by = 'email'; keep = 'best'; fields = @{ n = 'sum' } } }
                    @{ set = @{ from = '$source:company'; sure = '$confidence:company'; line = '$row:line' } }
                )
            }
            $run.Written | Should -Be 20
            (Import-DataPipeFile queued.jsonl)[0].sure | Should -BeGreaterThan 0.8
        }

        It 'the rate' {
            $run = Get-People 16 | Submit-DataPipeline @{ steps = @(New-VendorStep @{ rate = '4/s' }) } -PartSize 2 | Wait-DataPipeRun
            $run.Written | Should -Be 16

            # By the service's own clock, from the third request on: a worker's first one is late by its start-up.
            $seconds = $vendor.GetRequests().Seconds | Sort-Object
            $seconds[-1] - $seconds[2] | Should -BeGreaterThan (12 / 4)
            Invoke-Sql $postgres "select count(*) from queue_turns where run_id = '$($run.Id)'" | Should -Be 1
        }
    }

    Context 'with scripts' {
        It 'stores them, keeps notes across phases, and tells notifiers once' {
            '$Context.Meta.seen = $_.n * 2; @{ who = $Context.Meta.by }' | Set-Content first.ps1
            '@{ seen = $Context.Meta.seen }' | Set-Content second.ps1
            "Add-Content '$TestDrive/told.txt' `$_.Written" | Set-Content tell.ps1
            $pipeline = @{ steps = @(@{ script = 'first.ps1' }, @{ unique = 'n' }, @{ script = 'second.ps1'; provides = 'seen' }) }
            $run = Get-People 12 | Submit-DataPipeline $pipeline -PartSize 3 -Meta @{ by = 'ops' } -Notify tell.ps1, runs.log
            Remove-Item first.ps1, second.ps1, tell.ps1
            $records = $run | Wait-DataPipeRun | Receive-DataPipeRun
            "$($records.seen) $($records[11].who)" | Should -Be '0 2 4 6 8 10 12 14 16 18 20 22 ops'
            Wait-Until { (Invoke-Sql $postgres "select notified from queue_runs where run_id = '$($run.Id)'") -eq 't' }
            Get-Content told.txt | Should -Be 12
            (Get-Content runs.log | ConvertFrom-Json).event | Should -Be success
        }

        It 'leaves them alone on a worker that does not allow them' {
            "Set-Content '$TestDrive/ran.txt' yes" | Set-Content mark.ps1
            $run = Get-People 1 | Submit-DataPipeline @{ steps = @(@{ script = 'mark.ps1' }) } -Queue signal
            (Get-People 1 | Submit-DataPipeline @{ steps = @(@{ select = 'n' }) } -Queue signal | Wait-DataPipeRun).Status | Should -Be Completed
            { $run | Wait-DataPipeRun -Timeout 0 } | Should -Throw -ErrorId 'WaitTimedOut*'
            { $run | Receive-DataPipeRun } | Should -Throw '*is Queued*'
            ($run | Stop-DataPipeRun -PassThru).Status | Should -Be Stopped
            'ran.txt' | Should -Not -Exist
        }

        It 'stops one that hangs, and resumes' {
            "if (-not (Test-Path '$TestDrive/go')) { Set-Content '$TestDrive/hangs' yes; try { Start-Sleep 600 } finally { Remove-Item '$TestDrive/hangs' } }" | Set-Content hang.ps1
            $run = Get-People 1 | Submit-DataPipeline @{ steps = @(@{ script = 'hang.ps1' }) }
            Wait-Until { Test-Path hangs }
            Stop-DataPipeRun $run
            Wait-Until { -not (Test-Path hangs) }
            Set-Content go yes
            (Submit-DataPipeline -Resume $run.Id | Wait-DataPipeRun).Status | Should -Be Completed
        }

        It 'fails the run when a part keeps failing, and resumes with that part alone' -Tag Slow {
            "Add-Content `"$TestDrive/try`$(`$_.n)`" x; if (`$_.n -eq 2 -and -not (Test-Path '$TestDrive/mended')) { throw 'the share is offline' }; @{ ok = 1 }" | Set-Content flaky.ps1
            $run = Get-People 3 | Submit-DataPipeline @{ steps = @(@{ script = 'flaky.ps1'; provides = 'ok'; onError = 'stop' }) } -PartSize 1 -Notify failed.log
            { $run | Wait-DataPipeRun } | Should -Throw '*the share is offline*4 times*' -ErrorId 'StepFailed*'
            Wait-Until { (Test-Path failed.log) -and (Get-Content -Raw failed.log) -match '"failure"' }
            Set-Content mended yes
            (Submit-DataPipeline -Resume $run | Wait-DataPipeRun).Written | Should -Be 3
            'try0', 'try1', 'try2' | ForEach-Object { @(Get-Content $_).Count } | Should -Be 1, 1, 5
        }
    }

    Context 'guards' {
        It 'fails at -MaxRejects, and goes on with a higher one' {
            $run = Get-People 20 | Submit-DataPipeline @{ steps = @(@{ validate = @{ n = @{ range = @{ max = 9 } } } }) } -PartSize 5 -MaxRejects 9
            { $run | Wait-DataPipeRun } | Should -Throw '*More than 9 records*' -ErrorId 'TooManyRejects*'
            (Submit-DataPipeline -Resume $run -MaxRejects 10 | Wait-DataPipeRun).Rejected | Should -Be 10
        }

        It 'tells of one run while the parts of another still wait' {
            $long = Get-People 40 | Submit-DataPipeline @{ steps = @(New-VendorStep @{ rate = '1/s' }) } -Queue signal -PartSize 1
            Wait-Until { $vendor.Calls -gt 0 }
            Get-People 1 | Submit-DataPipeline @{ steps = @(@{ select = 'n' }) } -Queue signal -Notify stopped.log | Stop-DataPipeRun
            Wait-Until { Test-Path stopped.log }
            ($long | Stop-DataPipeRun -PassThru).Status | Should -Be Stopped
            Wait-Until { (Invoke-Sql $postgres "select count(*) from queue_holders where run_id = '$($long.Id)'") -eq 0 }
        }

        It 'does not repeat a refused login' {
            $run = Get-People 5 | Submit-DataPipeline @{ steps = @(New-VendorStep @{ auth = @{ bearer = 'wrong' } }) }
            { $run | Wait-DataPipeRun } | Should -Throw -ErrorId 'AccessDenied*'
            $vendor.Calls | Should -Be 1
        }

        It 'starts nothing when the submit fails half-way' {
            $before = Invoke-Sql $postgres 'select count(*) from pipeline_runs'
            Invoke-Sql $postgres 'alter table queue_parts add constraint refuse check (part < 30) not valid'
            try { { Get-People 50 | Submit-DataPipeline @{ steps = @(New-VendorStep) } -PartSize 1 } | Should -Throw -ErrorId 'StoreFailed*' }
            finally { Invoke-Sql $postgres 'alter table queue_parts drop constraint refuse' }
            Invoke-Sql $postgres 'select count(*) from pipeline_runs' | Should -Be $before
        }

        It 'refuses <Id> at the submit' -ForEach @(
            @{ Id = 'ScriptBlockOnQueue'; Step = @{ script = { 1 } }; With = @{} }
            @{ Id = 'UnknownColumn'; Step = @{ lookup = @{ data = @(@{ a = 1 }); match = 'n' }; provides = 'a' }; With = @{} }
            @{ Id = 'InvalidQueue'; Step = @{ select = 'n' }; With = @{ Queue = "it's" } }
            @{ Id = 'InvalidMeta'; Step = @{ select = 'n' }; With = @{ Meta = @{ password = 'x' } } }
            @{ Id = 'InvalidPipeline'; Step = @{ select = 'n' }; With = @{ Notify = '.profile' } }
        ) {
            { Get-People 1 | Submit-DataPipeline @{ steps = @($Step) } @With } | Should -Throw -ErrorId "$Id*"
        }

        It 'refuses a password in the pipeline at the submit' {
            $step = @{ sql = @{ provider = 'postgresql'; connection = $store; query = 'select @n as a' }; provides = 'a' }
            { Get-People 1 | Submit-DataPipeline @{ steps = @($step) } } | Should -Throw -ErrorId 'SecretInPipeline*'
        }

        It 'refuses tables and requests among the outputs at the submit' {
            $outputs = @{ http = @{ method = 'PUT'; url = "$($vendor.Url)/users/{n}" } }, @{ sql = @{ provider = 'sqlite'; connection = 'q.db'; table = 't'; create = $true } }
            foreach ($output in $outputs) {
                { Get-People 1 | Submit-DataPipeline @{ outputs = @($output) } } | Should -Throw '*receive*' -ErrorId 'NotOnQueue*'
            }
            $vendor.Calls | Should -Be 0
            'q.db' | Should -Not -Exist
        }

        It 'warns of the password of a certificate that is spelled out' {
            $step = New-VendorStep @{ clientCertificate = @{ path = 'client.pfx'; password = 'hunter2' } }
            $warnings = Get-People 1 | Submit-DataPipeline @{ steps = @($step) } -Queue unserved -WarningAction Continue 3>&1
            "$warnings" | Should -Match "'password' looks like a secret"
        }

        It 'forecasts under -WhatIf' {
            (Get-People 9 -Distinct 4 | Submit-DataPipeline @{ steps = @(New-VendorStep) } -WhatIf).MaxCalls, $vendor.Calls | Should -Be 4, 0
        }

        It 'stores no secret, and workers use their own' {
            '' | Set-Content nothing.ps1
            $pipeline = @{ steps = @((New-VendorStep @{ auth = @{ bearer = '{param:pass}' } }), @{ script = 'nothing.ps1' }) }
            $run = Get-People 2 | Submit-DataPipeline $pipeline -Parameter @{ pass = ConvertTo-SecureString 'my-own-key' -AsPlainText } | Wait-DataPipeRun
            ($run | Receive-DataPipeRun).company | Should -Be Initech, Initech
            $dump = & (Get-PostgresProgram $postgres pg_dump) --dbname $store | Out-String
            $dump | Should -Match ([Convert]::ToHexString([Text.Encoding]::UTF8.GetBytes('{param:pass}')))
            foreach ($secret in 'my-own-key', 'demo-key', ([uri] $store).UserInfo.Split(':')[1]) {
                $dump -match "$secret|$([Convert]::ToHexString([Text.Encoding]::UTF8.GetBytes($secret)))" | Should -BeFalse
            }
        }

        It 'runs no job of another type' {
            $invocation = '{"Type":"System.IO.Directory, System.Private.CoreLib","Method":"CreateDirectory","ParameterTypes":"[\"System.String\"]"}'
            $arguments = ConvertTo-Json -Compress @(ConvertTo-Json "$TestDrive/foreign")
            $id = Invoke-Sql $postgres @"
with job as (insert into public_jobs.job (invocationdata, arguments, createdat, statename) values ('$invocation', '$arguments', now(), 'Enqueued') returning id)
insert into public_jobs.jobqueue (jobid, queue) select id, 'steps-default' from job returning jobid
"@
            Wait-Until { (Invoke-Sql $postgres "select statename from public_jobs.job where id = $id") -notin 'Enqueued', 'Processing' }
            Invoke-Sql $postgres "select data from public_jobs.state where jobid = $id" | Out-String | Should -Match 'not one of DataPipe'
            'foreign' | Should -Not -Exist
        }

        It 'opens what version 1 stored, with no more rights than owning a database' {
            "create role clerk login password 'clerk-password'", 'create database fixture owner clerk' | ForEach-Object { Invoke-Sql $postgres $_ }
            $old = "postgresql://clerk:clerk-password@127.0.0.1:$($postgres.Port)/fixture"
            & (Get-PostgresProgram $postgres psql) --no-psqlrc --quiet --set ON_ERROR_STOP=1 --dbname $old --file "$Root/tests/fixtures/queue/v1.sql" | Out-Null
            $run = Get-DataPipeRun -Store $old
            ($run | Receive-DataPipeRun -RejectPath old.jsonl).tier | Should -Be 'gold!'
            $worker = Start-TestWorker $old -Arguments '-AllowScript'
            try {
                Wait-TestWorker $worker
                $run = Submit-DataPipeline -Resume $run -Store $old -Budget 2 | Wait-DataPipeRun
            }
            finally { Stop-TestWorker $worker }
            ($run | Receive-DataPipeRun -RejectPath old.jsonl).tier | Should -Be 'gold!', 'silver!'
            $run.Cost, $run.Read, $run.Filtered, $run.Rejected | Should -Be 2, 4, 1, 1
        }

        It 'opens what version 2 stored' {
            Invoke-Sql $postgres 'create database fixture2'
            $old = $store -replace 'postgres$', 'fixture2'
            & (Get-PostgresProgram $postgres psql) --no-psqlrc --quiet --set ON_ERROR_STOP=1 --dbname $old --file "$Root/tests/fixtures/queue/v2.sql" | Out-Null
            $run = Get-DataPipeRun -Store $old
            ($run | Receive-DataPipeRun -RejectPath old.jsonl).cost | Should -Be 6, 5
            $worker = Start-TestWorker $old -Arguments '-AllowScript'
            try {
                Wait-TestWorker $worker
                $run = Submit-DataPipeline -Resume $run -Store $old -Budget 3 | Wait-DataPipeRun
            }
            finally { Stop-TestWorker $worker }
            ($run | Receive-DataPipeRun -RejectPath old.jsonl).app | Should -Be 'Git', 'Visio', 'Excel'
            $run.Cost, $run.Read, $run.Added, $run.Merged, $run.Rejected | Should -Be 3, 4, 1, 1, 1
        }

        It 'removes all of a run with Remove-DataPipeRun' {
            Get-People 1 | Submit-DataPipeline @{ steps = @(@{ select = 'n' }) } -Queue ('x' * 40)
            Get-DataPipeRun -Store $store | Remove-DataPipeRun -Force
            $tables = Invoke-Sql $postgres "select tablename from pg_tables where tablename like 'queue%'"
            $tables.Count | Should -Be 9
            Invoke-Sql $postgres "select $($tables.ForEach{ "(select count(*) from $_)" } -join ' + ')" | Should -Be 0
        }
    }

    It 'finishes the part at hand on SIG<Signal>' -Skip:$IsWindows -ForEach @(@{ Signal = 'TERM'; Index = 0; Queue = 'signal' }, @{ Signal = 'INT'; Index = 1; Queue = 'default' }) {
        $run = Get-People 30 | Submit-DataPipeline @{ steps = @(New-VendorStep @{ rate = '20/s' }) } -Queue $Queue
        Wait-Until { $vendor.Calls -gt 0 }
        Send-Signal $workers[$Index] $Signal
        $workers[$Index].Process.WaitForExit(30000) | Should -BeTrue
        ($run | Get-DataPipeRun).Status, $vendor.Calls | Should -Be 'Completed', 30
        "$($workers[$Index].Log.Result) $($workers[$Index].Errors.Result)" | Should -Not -Match "demo-key|$(([uri] $store).UserInfo.Split(':')[1])"
    }
}
