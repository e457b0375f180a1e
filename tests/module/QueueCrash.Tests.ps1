BeforeDiscovery {
    . "$PSScriptRoot/../../build/Postgres.ps1"
    $noServer = -not (Find-PostgresBinaries)
}

Describe 'The queue, when a worker is killed and the database restarts' -Tag Slow -Skip:$noServer {
    BeforeAll {
        . "$PSScriptRoot/Setup.ps1"
        . "$PSScriptRoot/QueueSetup.ps1"
        $postgres = Start-TestPostgres -Private
        $workers = (1..3).ForEach{ Start-TestWorker $postgres.Url '-ThrottleLimit 2' }
        $vendor = & "$Root/examples/tools/Start-DemoServer.ps1" -DelayMilliseconds 10
        Push-Location $TestDrive
        $env:QUEUE_TEST_KEY = 'demo-key'

        # Neighbouring parts ask for the same addresses, and one record in a hundred has none that is valid.
        $lines = foreach ($n in 1..200000) { "$($n % 190000),$($n % 100 ? " User$([int] ($n / 2500))x$($n % 40)@Initech.example" : 'nobody'),$($n % 7),0$n" }
        [IO.File]::WriteAllLines("$TestDrive/in.csv", [string[]] (@('id,email,seats,code') + $lines))
        'seats,plan', '1,solo', '2,team' | Set-Content plans.csv
        $steps = @(
            @{ clean = @{ email = 'trim', 'lower_case' } }
            @{ validate = @{ email = 'email' } }
            @{ name = 'vendor'; http = @{ url = "$($vendor.Url)/people/{email}"; auth = @{ bearer = '{env:QUEUE_TEST_KEY}' } }; provides = @{ company = '$_.employer.name' }; cost = 1 }
            @{ unique = 'id' }
            @{ lookup = @{ path = 'plans.csv'; match = 'seats' }; provides = 'plan' }
            @{ set = @{ total = '$seats * 9.99' } }
        )
        $local = Invoke-DataPipeline @{ steps = $steps } in.csv -OutputPath local.csv -WarningAction Ignore
        $vendor.Reset()
        Wait-TestWorker $workers
    }

    AfterAll {
        Stop-TestWorker $TestWorkers
        Stop-TestPostgres $postgres
        Pop-Location
        $env:QUEUE_TEST_KEY = $null
        ${vendor}?.Stop()
    }

    It 'gives the bytes of a local run for 200,000 records, and keeps to the budget of a run beside it' {
        $run = Submit-DataPipeline @{ steps = $steps } in.csv -Store $postgres.Url -Queue default
        function Get-Calls([string] $Who) { @($vendor.GetRequests().Target -like "/people/$Who*").Count }

        # With five of the six places taken, each worker is in the middle of a part of this run.
        Wait-Until { $vendor.Calls -gt 300 -and [int] (Invoke-Sql $postgres "select count(*) from queue_tasks where starts > 0 and summary is null") -ge 5 }
        Stop-TestWorker $workers[0]
        $short = 1..3000 | ForEach-Object { @{ email = "short$_@initech.example" } } | Submit-DataPipeline @{ steps = @($steps[2]) } -Store $postgres.Url -Budget 1500 -PartSize 100
        Wait-Until { $vendor.Calls -gt 900 }
        Restart-TestPostgres $postgres
        ($run | Get-DataPipeRun).Status | Should -Be Running
        Wait-Until { (Get-Calls short) -gt 300 } -Seconds 200
        $workers += Start-TestWorker $postgres.Url '-ThrottleLimit 2'
        Stop-TestWorker $workers[1]
        Restart-TestPostgres $postgres
        Wait-TestWorker $workers[3]

        $queued = $run | Wait-DataPipeRun -Timeout 300 -WarningAction Ignore | Receive-DataPipeRun -OutputPath queued.csv -WarningAction Ignore
        Assert-SameFile queued.csv local.csv
        Assert-SameFile queued.csv.rejects.jsonl local.csv.rejects.jsonl
        $queued.Read, $queued.Written, $queued.Rejected, $queued.Filtered | Should -Be 200000, $local.Written, 2000, $local.Filtered
        Invoke-Sql $postgres "select count(*) from queue_tasks where run_id = '$($run.Id)' and starts > 1" | Should -Not -Be 0

        # Each killed worker had 8 calls in flight at most, and as many answers on their way to the store.
        Get-Calls user | Should -BeLessOrEqual ($local.Cost + 32)
        $queued.Cost | Should -BeGreaterOrEqual (Get-Calls user)

        $short = $short | Wait-DataPipeRun -Timeout 300 -WarningAction Ignore
        Get-Calls short | Should -BeLessOrEqual 1500
        $short.Cost, $short.Read | Should -Be 1500, 3000
        $short.Written | Should -BeGreaterThan 1450
    }
}
