BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    Copy-Item "$Root/examples/accounts" $TestDrive -Recurse
    $folder = "$TestDrive/accounts"
    $server = & "$Root/examples/tools/Start-DemoServer.ps1"
    $job = @{ Pipeline = "$folder/accounts.yaml"; EnvFile = "$folder/demo.env"; Parameter = @{ api = $server.Url }; WarningAction = 'Ignore' }

    function Get-Change { $server.GetRequests().Where{ $_.Method -ne 'GET' } }

    function Get-OpenAccount {
        ($server.Directory.ToJson() | ConvertFrom-Json).Where{ $_.accountEnabled }.ForEach{ "$($_.employeeId) $($_.department)" } | Sort-Object
    }
}

AfterAll { $server.Stop() }

Describe 'The accounts example' {
    It 'passes its own tests, and sends nothing for them' {
        Test-DataPipeline $job.Pipeline -Parameter $job.Parameter -Detailed | Should -BeNullOrEmpty
        $server.Calls | Should -Be 0
    }

    It 'makes the directory equal to the workbook as its dry run said, and then has nothing to send' {
        $readme = Get-Content "$folder/README.md"
        & "$folder/run.ps1" -Server $server | Should -Be ($readme -match 'The server has had')

        $people = Import-DataPipeFile "$folder/hr.xlsx"
        $people.Count | Should -Be 5000
        (Get-OpenAccount) -join ',' | Should -BeExactly ($people.ForEach{ "$($_.id) $($_.dept)" } -join ',')

        $planned = (Import-DataPipeFile "$folder/plan.xlsx").ForEach{ "$($_.action) $($_.target) $($_.after)" } | Sort-Object
        $sent = (Get-Change).ForEach{ "$($_.Method) $($server.Url)$($_.Target) $($_.Body)" } | Sort-Object
        $sent -join ',' | Should -BeExactly ($planned -join ',')
        (Import-DataPipeFile "$folder/changes.xlsx" -Sheet People).Count | Should -Be 533
        (Import-DataPipeFile "$folder/changes.xlsx" -Sheet Summary).ForEach{ "$($_.change) $($_.people)" } |
            Should -Be 'same 4563', 'changed 241', 'added 196', 'removed 96'

        $server.Reset()
        (Invoke-DataPipeline @job).Status | Should -Be Completed
        Get-Change | Should -BeNullOrEmpty
    }

    Context 'with a flawed list' -Tag OneHost {
        BeforeAll {
            $lines = @('id,dept') + (1..1000).ForEach{ '{0:00000},{1}' -f $_, [DataPipeDemo.DemoDirectory]::DepartmentOf($_) }
        }

        BeforeEach {
            $server.Directory.Fill(1000)
            $server.Reset()
        }

        It 'sends nothing when it <Flaw>' -ForEach @(
            @{ Flaw = 'has only a header'; Rows = 0; Id = 'TooManyRemovals' }
            @{ Flaw = 'ends half-way'; Rows = 600; Id = 'TooManyRemovals' }
            @{ Flaw = 'lacks its last tenth'; Rows = 900; Id = 'ExpectationFailed' }
        ) {
            Set-Content "$folder/hr.csv" $lines[0..$Rows]
            { Invoke-DataPipeline @job -Path "$folder/hr.csv" } | Should -Throw -ErrorId "$Id*"
            Get-Change | Should -BeNullOrEmpty
            "$folder/accounts.yaml.checkpoint" | Should -Not -Exist
        }

        It 'sends nothing when the workbook is cut short' {
            $lines | ConvertFrom-Csv | Export-DataPipeFile "$folder/cut.xlsx"
            $bytes = [IO.File]::ReadAllBytes("$folder/cut.xlsx")
            [IO.File]::WriteAllBytes("$folder/cut.xlsx", $bytes[0..($bytes.Length - 200)])
            { Invoke-DataPipeline @job -Path "$folder/cut.xlsx" } | Should -Throw '*cut.xlsx*'
            Get-Change | Should -BeNullOrEmpty
        }

        It 'closes the account of a leaver, and not that of a rejected row' {
            Set-Content "$folder/hr.csv" ($lines[0..998] + '00999,')
            (Invoke-DataPipeline @job -Path "$folder/hr.csv").Rejected | Should -Be 1
            (Get-Change).Target | Should -Be /users/u1000
        }

        It 'closes no account when a row <Flaw>' -ForEach @(
            @{ Flaw = 'has lost its id'; Row = ',Sales' }
            @{ Flaw = 'cannot be read'; Row = '00999,Sales,surplus' }
        ) {
            Set-Content "$folder/hr.csv" ($lines[0..998] + $Row)
            (Invoke-DataPipeline @job -Path "$folder/hr.csv").Status | Should -Be CompletedWithErrors
            Get-Change | Should -BeNullOrEmpty
        }
    }
}
