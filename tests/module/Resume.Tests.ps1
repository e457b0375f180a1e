BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $server = & "$Root/examples/tools/Start-DemoServer.ps1" -DelayMilliseconds 2
    $concurrency = 4
    $pipeline = @"
parameters: { tag: a }
steps:
  - clean: { n: [to_int] }
  - name: vendor
    http: { url: "$($server.Url)/people/{email}", auth: { bearer: demo-key }, concurrency: $concurrency }
    provides: { company: `$_.employer.name }
    cost: 0.01
  - unique: { by: n }
  - set: { tag: `$param:tag }
"@
    # 300 distinct addresses, some rows that are rejected and some that are filtered.
    $rows = @('email,n') + (0..1499).ForEach{ "user$([int] [math]::Floor($_ / 5))@initech.example,$($_ % 97 ? $_ % 1400 : 'x')" }
    $job = @{ Pipeline = 'p.yaml'; Path = 'in.csv'; OutputPath = 'out.csv'; WarningAction = 'Ignore' }

    function Get-Bytes { (Get-FileHash out.csv, out.csv.rejects.jsonl).Hash -join ' ' }

    function Start-Run {
        Start-Pwsh '-Command', "Import-Module '$Manifest'; Invoke-DataPipeline p.yaml -Path in.csv -OutputPath out.csv"
    }
}

AfterAll { $server.Stop() }

Describe 'Resume' {
    BeforeEach {
        Enter-TestFolder
        Set-Content p.yaml $pipeline
        Set-Content in.csv $rows
        $null = Invoke-DataPipeline @job
        $unbroken = Get-Bytes
        Remove-Item out.csv.rejects.jsonl
        Set-Content out.csv old
        $server.Reset()
    }

    AfterEach { Pop-Location }

    It 'gives an unbroken run''s bytes after a kill at each of 20 seeded points, and repeats only calls in flight' -Tag Slow {
        $random = [random]::new(9)
        foreach ($point in 1..20) {
            $process = Start-Run
            $server.WaitForCalls($random.Next(1, 260), 60000) | Should -BeTrue
            $process.Kill()
            $process.WaitForExit()
            Get-Content out.csv | Should -Be old

            $run = Invoke-DataPipeline @job -Resume
            Get-Bytes | Should -Be $unbroken
            $server.Calls | Should -BeLessOrEqual (300 + $concurrency)
            $run.Cost | Should -BeGreaterOrEqual ($server.Calls * 0.01d)
            (Get-ChildItem -Force).Name | Should -Be in.csv, out.csv, out.csv.rejects.jsonl, p.yaml
            Set-Content out.csv old
            $server.Reset()
        }
    }

    It 'carries on after a spent budget, with the same id and the spend restored' -Tag WinePbkdf2 {
        $first = Invoke-DataPipeline @job -Budget 1
        (Invoke-DataPipeline @job -Budget 1 -Resume).Rejected | Should -Be $first.Rejected
        $server.Calls | Should -Be 100
        $second = Invoke-DataPipeline @job -Budget 3 -Resume
        "$($server.Calls) $($second.Cost -eq 3) $($second.Steps[1].Calls) $($second.Id)" | Should -Be "300 True 300 $($first.Id)"
        Get-Bytes | Should -Be $unbroken
        'out.csv.checkpoint' | Should -Not -Exist
    }

    It 'carries on after Stop-Job, while which no second run can write the output' -Tag WinePbkdf2 {
        Set-Content p.yaml $pipeline.Replace('concurrency: 4', 'rate: 100/s')
        $background = Invoke-DataPipeline @job -AsJob
        $server.WaitForCalls(20, 60000) | Should -BeTrue
        { Invoke-DataPipeline @job } | Should -Throw -ErrorId 'OutputInUse*'
        $background | Stop-Job
        $background.State | Should -Be Stopped
        $background | Remove-Job
        Get-Content out.csv | Should -Be old

        $null = Invoke-DataPipeline @job -Resume
        Get-Bytes | Should -Be $unbroken
        $server.Calls | Should -BeLessOrEqual 308
    }

    It 'carries on after a full disk' -Skip:(-not $IsLinux) {
        { Invoke-DataPipeline @job -RejectPath /dev/full } | Should -Throw '*No space left*'
        Get-Content out.csv | Should -Be old
        $null = Invoke-DataPipeline @job -Resume
        Get-Bytes | Should -Be $unbroken
        $server.Calls | Should -BeLessOrEqual (300 + $concurrency)
    }

    It 'refuses when <What> changed, and keeps the checkpoint' -Tag WinePbkdf2 -ForEach @(
        @{ What = 'the input in.csv has'; Change = { Add-Content in.csv 'a,1' }; More = @{} }
        @{ What = 'the pipeline has'; Change = { Add-Content p.yaml '  - remove: [tag]' }; More = @{} }
        @{ What = 'the parameters have'; Change = {}; More = @{ Parameter = @{ tag = 'b' } } }
    ) {
        $null = Invoke-DataPipeline @job -Budget 0.1
        & $Change
        { Invoke-DataPipeline @job -Resume @More } | Should -Throw "*because $What changed*" -ErrorId 'CannotResume*'
        'out.csv.checkpoint' | Should -Exist
        $server.Calls | Should -Be 10
    }

    It 'gives $now the instant at which the run first began' -Tag WinePbkdf2 {
        Add-Content p.yaml '  - set: { at: $now }'
        $null = Invoke-DataPipeline @job -Budget 0.1
        $began = (Import-Csv out.csv)[0].at
        $null = Invoke-DataPipeline @job -Resume
        (Import-Csv out.csv)[-1].at | Should -Be $began
    }
}

Describe 'A run with a paid script' {
    BeforeAll {
        $paid = New-DataPipeline -Step @{ script = { @{ x = $_.n } }; provides = 'x'; cost = 1 }
    }

    BeforeEach { Enter-TestFolder }
    AfterEach { Pop-Location }

    It 'is resumed in place after the budget ran out' {
        Set-Content f.csv n, 1, 2
        { Invoke-DataPipeline $paid f.csv f.csv -Budget 1 } | Should -Throw -ErrorId 'BudgetSpent*'
        (Invoke-DataPipeline $paid f.csv f.csv -Resume -WhatIf).MaxCalls | Should -Be 1
        (Invoke-DataPipeline $paid f.csv f.csv -Resume).Cost | Should -Be 2
        Get-Content f.csv | Should -Be 'n,x', '1,1', '2,2'
    }

    It 'keeps bought answers when a fresh run fails before it buys any' {
        Set-Content in.csv n, 1, 2
        $null = Invoke-DataPipeline $paid in.csv out.csv -Budget 1 -WarningAction Ignore
        { Invoke-DataPipeline $paid in.csv out.csv -From json -WarningAction Ignore } | Should -Throw -ErrorId 'InvalidJson*'
        (Invoke-DataPipeline $paid in.csv out.csv -Resume -WhatIf).MaxCalls | Should -Be 1
    }

    It 'tries the call that stopped it again when it is resumed' {
        Set-Content in.csv n, 1
        $service = @{ Down = $true }
        $p = New-DataPipeline -Step @{ script = { if ($service.Down) { throw 'down' } $_.n }; provides = 'x'; cost = 1; onError = 'stop' }
        { Invoke-DataPipeline $p in.csv out.csv } | Should -Throw '*down*'
        $service.Down = $false
        (Invoke-DataPipeline $p in.csv out.csv -Resume).Cost | Should -Be 2
    }

    It 'forecasts the whole cost beside the budget' {
        Set-Content in.csv n, 1, 2, 3
        $forecast = Invoke-DataPipeline $paid in.csv out.csv -Budget 1 -WhatIf
        $forecast.MaxCost, $forecast.MaxCostWithoutBudget | Should -Be 1, 3
    }
}

Describe '-AsJob' {
    BeforeEach { Enter-TestFolder }
    AfterEach { Pop-Location }

    It 'is a job that gives the run, its warning and its progress' {
        Set-Content in.csv 'n', 1, 2, x
        Set-Content slow.ps1 'Start-Sleep -Milliseconds 200'
        $background = Invoke-DataPipeline @{ steps = @{ clean = @{ n = 'to_int' } }, @{ script = 'slow.ps1' } } -Path in.csv -OutputPath out.csv -AsJob
        (Get-Job -Id $background.Id | Wait-Job).State | Should -Be Completed
        $background.Progress[0].StatusDescription | Should -Match records
        $background.Warning | Should -Match '1 of 3 records was rejected'
        ($background | Receive-Job -WarningAction Ignore).Written | Should -Be 2
        $background | Remove-Job
    }

    It 'takes and gives objects' {
        (@{ n = '1' }, @{ n = '2' } | Invoke-DataPipeline @{ steps = @{ set = @{ m = '$n * 2' } } } -AsJob | Receive-Job -Wait -AutoRemoveJob).m | Should -Be 2, 4
    }

    It 'fails with the run''s error' {
        $background = @{ n = 'x' } | Invoke-DataPipeline @{ steps = @{ clean = @{ n = 'to_int' }; onError = 'stop' } } -AsJob | Wait-Job
        $background.State | Should -Be Failed
        { $background | Receive-Job -ErrorAction Stop } | Should -Throw '*onError is stop*'
        $background | Remove-Job
    }

    It 'refuses a script block' {
        { @{ n = 1 } | Invoke-DataPipeline (New-DataPipeline -Step { }) -AsJob } | Should -Throw -ErrorId 'ScriptBlockInJob*'
    }

    It 'gives a job its arguments as they were when it was started' {
        $given = @{}
        $jobs = foreach ($number in 1..3) {
            $given.n = $env:DATAPIPE_TEST_NUMBER = $number
            $given | Invoke-DataPipeline @{ steps = @{ set = @{ all = '("$n$param:n$env:DATAPIPE_TEST_NUMBER")' } } } -Parameter $given -AsJob
        }
        $env:DATAPIPE_TEST_NUMBER = $null
        $jobs.ForEach{ ($_ | Wait-Job | Receive-Job).all } | Should -Be 111, 222, 333
        $jobs | Remove-Job
    }
}
