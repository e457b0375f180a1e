# What keeps a run from losing a file. The local run and the queue share that code, so the same tests go through both.
BeforeDiscovery {
    . "$PSScriptRoot/../../build/Postgres.ps1"
    $drivers = @{ Driver = 'a local run'; Skip = $false }, @{ Driver = 'the queue'; Skip = -not (Find-PostgresBinaries) }
}

BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/QueueSetup.ps1"
    $toInt = New-DataPipeline -Step @{ clean = @{ n = 'to_int' } }
}

Describe 'The files of <Driver>' -Tag OneHost -ForEach $drivers.Where{ -not $_.Skip } {
    BeforeAll {
        $postgres = if ($Driver -eq 'the queue') { Start-TestPostgres -Private }
        if ($postgres) { Wait-TestWorker (Start-TestWorker $postgres.Url) }
        $PSDefaultParameterValues = @{ '*-DataPipe*:WarningAction' = 'Ignore' }

        function Invoke-Driver($Pipeline, [string[]] $Path, [string] $OutputPath, [hashtable] $Write = @{}, [hashtable] $Limit = @{}) {
            if (-not $postgres) {
                return Invoke-DataPipeline $Pipeline $Path -OutputPath $OutputPath @Write @Limit
            }
            Submit-DataPipeline $Pipeline $Path -Store $postgres.Url @Limit | Wait-DataPipeRun -Timeout 60 | Receive-DataPipeRun -OutputPath $OutputPath @Write
        }
    }

    AfterAll {
        Stop-TestWorker $TestWorkers
        Stop-TestPostgres $postgres
    }

    BeforeEach { Enter-TestFolder }
    AfterEach { Pop-Location }

    It 'adds to the rejects of earlier runs in place, which are the only copy' {
        Set-Content f.csv n, 1, x
        $null = Invoke-Driver $toInt f.csv f.csv
        $null = Invoke-Driver $toInt f.csv f.csv
        Add-Content f.csv y
        $null = Invoke-Driver $toInt f.csv f.csv
        (Import-DataPipeFile f.csv.rejects.jsonl).record.n | Should -Be x, y
    }

    It 'keeps earlier rejects when the output is the second input' {
        Set-Content a.csv n, 1
        Set-Content b.csv n, 2, x
        $null = Invoke-Driver $toInt a.csv, b.csv b.csv
        $null = Invoke-Driver $toInt a.csv, b.csv b.csv
        (Import-DataPipeFile b.csv.rejects.jsonl).record.n | Should -Be x
    }

    It 'leaves its input in place when the budget runs out' {
        Set-Content f.csv n, 1, 2
        $priced = @{ steps = @{ lookup = @{ data = @{ n = 1; x = 1 }, @{ n = 2; x = 2 }; match = 'n' }; provides = 'x'; cost = 1 } }
        { Invoke-Driver $priced f.csv f.csv -Limit @{ Budget = 1 } } | Should -Throw -ErrorId 'BudgetSpent*'
        Get-Content f.csv | Should -Be n, 1, 2
    }

    It 'refuses rejects in the place of <_>' -ForEach 't.csv', 'second.csv', 'here/in.csv' -Skip:$IsWindows {
        Set-Content t.csv 'n,v', '1,a'
        Set-Content in.csv, second.csv n, 1
        $null = New-Item -ItemType SymbolicLink here -Target $PWD.ProviderPath
        $pipeline = @{ steps = @{ lookup = @{ path = 'here\t.csv'; match = 'n' }; provides = 'v' } }
        $rejects = $_
        { Invoke-Driver $pipeline in.csv, second.csv out.csv @{ RejectPath = $rejects } } | Should -Throw '*rejects would replace*'
        $rejects | Should -Exist
    }

    It 'refuses to write over <_>' -ForEach 'job.yaml', 'shared.yaml' {
        Set-Content in.csv n, 1
        Set-Content shared.yaml 'steps: [{ select: n }]'
        Set-Content job.yaml 'steps: [{ include: shared.yaml }]'
        $target = $_
        { Invoke-Driver job.yaml in.csv $target } | Should -Throw '*pipeline*'
        Get-Content $target | Should -BeLike 'steps:*'
    }

    It 'changes no rejects when the output is locked' {
        Set-Content in.csv n, x
        Set-Content out.csv, out.csv.rejects.jsonl old
        $held = [IO.File]::Open("$PWD/out.csv", 'Open', 'ReadWrite', 'None')
        try { { Invoke-Driver $toInt in.csv out.csv } | Should -Throw '*Another program has it open*' }
        finally { $held.Dispose() }
        Get-Content out.csv, out.csv.rejects.jsonl | Should -Be old, old
    }

    It 'keeps a good file from a header-only export' {
        Set-Content in.csv n
        Set-Content out.csv old
        Set-Content job.yaml 'steps: [{ select: n }]', 'expect: { rows: { min: 1 } }'
        { Invoke-Driver job.yaml in.csv out.csv } | Should -Throw -ErrorId 'ExpectationFailed*'
        Get-Content out.csv | Should -Be old
    }

    It 'gives the known counts for the public navaids data' {
        $run = Invoke-Driver (Get-SharedPath cases/navaids.yaml) (Get-SharedPath data/enrichment/valid/navaids.csv) out.jsonl
        $run.Read, $run.Written, $run.Rejected, $run.Filtered | Should -Be 11008, 7007, 3843, 158
    }
}

Describe 'A local run' {
    BeforeEach { Enter-TestFolder }
    AfterEach { Pop-Location }

    It 'fails when its input is <Case>' -Skip:$IsWindows -ForEach @(
        @{ Case = 'cut short'; Output = 'out.csv'; Change = { sh -c 'printf "n\n12" > in.csv' } }
        @{ Case = 'added to in place'; Output = 'in.csv'; Change = { sh -c 'echo 7 >> in.csv' } }
    ) {
        Set-Content in.csv n, 12345
        { Invoke-DataPipeline @{ steps = @{ script = $Change } } in.csv $Output } | Should -Throw -ErrorId 'InputChanged*'
        'out.csv' | Should -Not -Exist
    }

    It 'warns when its input only grew' -Skip:$IsWindows {
        Set-Content in.csv n, 1
        $grow = { if ($_.n -eq 1) { sh -c 'echo 7 >> in.csv' } }
        $run = Invoke-DataPipeline @{ steps = @{ script = $grow } } in.csv out.csv -WarningVariable warnings 3> $null
        $run.Status | Should -Be Completed
        "$warnings" | Should -BeLike '*in.csv*was added to*'
    }

    It 'takes SIGTERM as Ctrl+C' -Skip:$IsWindows {
        Set-Content in.csv n, 1
        Set-Content out.csv old
        $process = Start-Pwsh '-Command', "Import-Module '$Manifest'
            Invoke-DataPipeline @{ steps = @{ script = { Set-Content ready 1; Start-Sleep 60 } } } in.csv out.csv -History -Store s.db"
        Wait-Until { Test-Path ready }
        Send-Signal @{ Process = $process } TERM
        $process.WaitForExit()
        $process.ExitCode | Should -Not -Be 0
        (Get-DataPipeRun -Store s.db).Status | Should -Be Stopped
        Get-Content out.csv | Should -Be old
        Get-ChildItem -Force -Filter *.tmp | Should -BeNullOrEmpty
    }

    It 'does not read its own output through a wildcard' {
        Set-Content a.csv n, 1
        Set-Content b.csv n, 2
        (1..3).ForEach{ (Invoke-DataPipeline $toInt *.csv all.csv -WarningAction Ignore).Read } | Should -Be 2, 2, 2
    }

    It 'tells the history and the notifiers of an input that never came' {
        { Invoke-DataPipeline $toInt none.csv out.csv -History -Store s.db -Notify n.log } | Should -Throw '*none.csv*does not exist*'
        (Get-DataPipeRun -Store s.db).Status | Should -Be Failed
        Get-Content n.log | Should -Match Failed
    }

    It 'does not take a file in a closed folder for a missing one' -Skip:($IsWindows -or [Environment]::IsPrivilegedProcess) {
        $null = New-Item closed/.env -Force
        chmod 000 closed
        try {
            { Get-DotEnv closed/.env -IgnoreMissing -ErrorAction Stop } | Should -Throw '*Access is denied*'
            { Invoke-DataPipeline $toInt closed/in.csv out.csv -History -Store denied.db } | Should -Throw '*Access is denied*'
            (Get-DataPipeRun -Store denied.db).Status | Should -Be Failed
        }
        finally {
            chmod 700 closed
        }
    }
}
