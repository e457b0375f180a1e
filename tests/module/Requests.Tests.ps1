BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $server = & "$Root/examples/tools/Start-DemoServer.ps1" -DelayMilliseconds 5
    $env:REQUESTS_TEST_KEY = 'demo-key'
    $job = @{ Pipeline = 'p.yaml'; WarningAction = 'Ignore' }

    # A pipeline that makes an account for each of so many people. Its URLs differ, so that requests overlap.
    function Set-Job([int] $People, [string] $Http = 'concurrency: 4', [string] $More = '') {
        Set-Content in.csv (@('id') + (1..$People))
        Set-Content p.yaml @"
name: p
input: { path: in.csv }
outputs:
  - name: joiners
    http: { url: "$($server.Url)/users?for={id}", auth: { bearer: "{env:REQUESTS_TEST_KEY}" }, body: { employeeId: "{id}" }, receipts: sent.jsonl, $Http }
  - path: done.csv
$More
"@
    }

    function Get-Arrived { $server.GetRequests().ForEach{ ($_.Body | ConvertFrom-Json).employeeId } }

    function Start-Run([string] $Arguments = '', [hashtable] $Environment = @{}) {
        Start-Pwsh '-Command', "Import-Module '$Manifest'; Invoke-DataPipeline p.yaml $Arguments" -Environment $Environment
    }

    function Stop-Run([Diagnostics.Process] $Process, [int] $Calls) {
        $server.WaitForCalls($Calls, 60000) | Should -BeTrue
        $Process.Kill()
        $Process.WaitForExit()
    }
}

AfterAll {
    $server.Stop()
    $env:REQUESTS_TEST_KEY = $null
}

Describe 'An output of requests' {
    BeforeEach {
        Enter-TestFolder
        $server.Reset()
    }

    AfterEach { Pop-Location }

    It 'sends no POST twice over kills at 20 seeded points, and accounts for all that arrived' -Tag Slow, OneHost {
        # Each process resumes the one before it, and is killed after a few more requests.
        Set-Job 2000
        $random = [random]::new(19)
        foreach ($point in 1..20) {
            Stop-Run (Start-Run '-Resume') ($server.Calls + $random.Next(1, 40))
            'done.csv' | Should -Not -Exist
        }

        $run = Invoke-DataPipeline @job -Resume
        $arrived = [Collections.Generic.HashSet[string]] [string[]] (Get-Arrived)
        $arrived.Count | Should -Be $server.Calls
        $receipts = [string[]] (Import-DataPipeFile sent.jsonl).record.id
        $unknown = [string[]] (Import-DataPipeFile $run.RejectPath).Where{ $_.errors.rule -eq 'unknown' }.record.id
        $arrived.IsSupersetOf($receipts) | Should -BeTrue
        ($receipts + $unknown | Sort-Object { [int] $_ }) -join ',' | Should -Be (1..2000 -join ',')
        $unknown.Count | Should -BeIn (1..80)
        "$($run.Outputs[0].Written) $($run.Outputs[0].Unknown)" | Should -Be "$($receipts.Count) $($unknown.Count)"
        (Get-ChildItem -Force).Name | Should -Be done.csv, in.csv, p.rejects.jsonl, p.yaml, sent.jsonl
    }

    It 'sends nothing again after a kill while the notifiers ran' -Tag OneHost {
        $slow = & "$Root/examples/tools/Start-DemoServer.ps1" -DelayMilliseconds 60000
        Set-Job 5 -More 'notify: [{ webhook: "{env:HOOK}" }]'
        $process = Start-Run '-OutputPath all.csv -Append' @{ HOOK = $slow.Url }
        $slow.WaitForCalls(1, 60000) | Should -BeTrue
        Stop-Run $process 5
        $slow.Stop()

        Set-Content hook.env "HOOK=$($server.Url)/hook"
        (Invoke-DataPipeline @job -OutputPath all.csv -Append -Resume -EnvFile hook.env).Outputs.Written | Should -Be 5, 5
        $server.GetRequests().Target -like '/users*' | Should -HaveCount 5
        Import-Csv all.csv | Should -HaveCount 5
    }

    It 'shows its progress, lets the requests under way end at a stop, and is resumed' {
        # The job must still be at work when the second run starts and when it is stopped.
        Set-Job 250 'rate: 50/s'
        $background = Invoke-DataPipeline @job -AsJob
        Wait-Until { $background.Progress.StatusDescription -match "^Applying 'joiners': [1-9]\d* of 250 records" }
        { Invoke-DataPipeline @job -Resume } | Should -Throw -ErrorId 'OutputInUse*'
        $background | Stop-Job
        $background.State | Should -Be Stopped
        $background | Remove-Job
        Import-DataPipeFile sent.jsonl | Should -HaveCount $server.Calls

        (Invoke-DataPipeline @job -Resume).Status | Should -Be Completed
        Get-Arrived | Sort-Object { [int] $_ } | Should -Be (1..250)
    }

    # On Windows the question goes to the console, not down a pipe.
    It 'does not take a resume that has neither a plan nor an input for a run of no records' {
        Set-Job 2
        Set-Content p.yaml (Get-Content p.yaml).Where{ $_ -notlike 'input:*' }
        $null = Invoke-DataPipeline @job -Path in.csv

        { Invoke-DataPipeline @job -Resume } | Should -Throw -ErrorId 'NoInput*'
        (Import-Csv done.csv).id | Should -Be 1, 2
    }

    It 'asks once, with the counts, and obeys <Answer>' -Skip:$IsWindows -ForEach @(
        @{ Answer = 'n'; Status = 'Planned'; Calls = 0 }
        @{ Answer = 'y'; Status = 'Completed'; Calls = 3 }
    ) {
        Set-Job 3
        $arguments = @($PwshCommand | Select-Object -Skip 1) + '-NoProfile', '-Command', "Import-Module '$Manifest'; (Invoke-DataPipeline p.yaml -Confirm).Status.ToString()"
        $said = $Answer | & $PwshCommand[0] @arguments | Out-String
        [regex]::Matches($said, 'joiners, POST \S+: 3 to send') | Should -HaveCount 1
        $said | Should -Match $Status
        $server.Calls | Should -Be $Calls
        Test-Path done.csv | Should -Be ($Calls -gt 0)
        'p.yaml.checkpoint' | Should -Not -Exist
    }

    It 'has its plan and its outcome in the view, the history and the report' {
        Set-Job 3
        $history = @{ History = $true; Store = 'runs.db' }
        $plan = Invoke-DataPipeline @job @history -DryRun
        $plan | Out-String | Should -Match '(?s)nothing was changed.*joiners: 3 to write'

        $server.Throttle(1, 3600)
        $failed = ({ Invoke-DataPipeline @job @history } | Should -Throw '*-Resume*' -PassThru).Exception.Run
        $failed | Out-String | Should -Match 'joiners: 0 of 3 written'
        $null = Invoke-DataPipeline @job @history -Resume

        $kept = $plan.Id, $failed.Id | ForEach-Object { Get-DataPipeRun $_ -Store runs.db }
        $kept.ForEach{ "$($_.Status) $($_.Outputs.Written)" } | Should -Be 'Planned 3 3', 'Completed 3 3'
        $null = $kept[0] | Export-DataPipeReport -Path plan.html
        Get-Content plan.html -Raw | Should -Match '(?s)This is a plan.*joiners<small>POST '
        $null = $failed | Export-DataPipeReport -Path failed.html
        Get-Content failed.html -Raw | Should -Match 'has not completed'
    }

    It 'logs in with a PSCredential, whose password may be new on resume' {
        Set-Job 2
        (Get-Content p.yaml) -replace 'bearer: "[^"]*"', 'credential: "{param:login}"' | Set-Content p.yaml
        Add-Content p.yaml 'parameters: { login: null }'
        foreach ($password in 'first-secret', 'second-secret') {
            $login = [pscredential]::new('ann', (ConvertTo-SecureString $password -AsPlainText))
            { Invoke-DataPipeline @job -Parameter @{ login = $login } -Resume } | Should -Throw -ErrorId 'AccessDenied*'
            $server.GetRequests()[-1].Authorization | Should -BeExactly "Basic $([Convert]::ToBase64String([Text.Encoding]::UTF8.GetBytes("ann:$password")))"
            [IO.File]::ReadAllText("$PWD/p.yaml.checkpoint").Replace("`0", '') | Should -Not -Match $password
        }
        $server.Calls | Should -Be 2
    }

    It 'resumes the records of an expanded list, whose input is encrypted, and shown in a reject' {
        Set-Job 1 -More "steps: [{ expand: { field: id, separator: ';' } }, { set: { note: '(`"it is `$password`")' } }, { select: [id, note] }, { sort: id }]"
        Set-Content in.csv 'id,password', '1;2;3;4;5,hunter2'
        $server.Throttle(1, 3600)
        { Invoke-DataPipeline @job } | Should -Throw '*-Resume*'
        [IO.File]::ReadAllText("$PWD/p.yaml.checkpoint") | Should -Not -Match hunter2

        $server.Throttle(4, 0)
        Set-Content in.csv 'id,password', 'changed,changed'
        $run = Invoke-DataPipeline @job -Resume
        $run.Outputs[0].Planned | Should -Be 5
        (Import-DataPipeFile $run.RejectPath).record.id | Should -Be '1;2;3;4;5'
    }

    It 'keeps the key for a checkpoint''s secrets in the data folder, for its owner alone' -Tag OneHost -Skip:(-not $IsLinux) {
        Set-Job 1
        Set-Content in.csv 'id,password', '1,hunter2'
        $account = @{ DATAPIPE_CHECKPOINT_KEY = ''; XDG_DATA_HOME = "$PWD/data" }
        $server.Throttle(1, 3600)
        (Start-Run '' $account).WaitForExit()
        [IO.File]::GetUnixFileMode("$PWD/data/DataPipe/checkpoint.key") | Should -Be 'UserWrite, UserRead'

        { Invoke-DataPipeline @job -Resume } | Should -Throw '*encrypted with the key*DATAPIPE_CHECKPOINT_KEY*'
        (Start-Run '-Resume' $account).WaitForExit()
        Get-Content done.csv | Should -Be 'id,password', '1,hunter2'
    }
}
