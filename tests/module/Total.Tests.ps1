BeforeAll {
    function Get-Total([hashtable] $Result, [switch] $Strict) {
        @{ Passed = 2; Failed = @(); Skipped = @() } | ConvertTo-Json | Set-Content "$TestDrive/first.json"
        Remove-Item "$TestDrive/second.json" -ErrorAction Ignore
        if ($Result) {
            $Result | ConvertTo-Json -Depth 3 | Set-Content "$TestDrive/second.json"
        }
        $lines = & "$PSScriptRoot/../../build/Total.ps1" -Suite 'first,second' -Folder $TestDrive -Strict:$Strict
        "$($lines[-1]); exit $LASTEXITCODE"
    }
}

Describe 'The total of the test suites' -Tag OneHost {
    It 'is "<Expected>" for <Case>' -ForEach @(
        @{ Case = 'passes'; Result = @{ Passed = 3; Failed = @() }; Expected = '5 passed, 0 failed; exit 0' }
        @{ Case = 'a failure'; Result = @{ Passed = 3; Failed = @('a') }; Expected = '5 passed, 1 failed; exit 1' }
        @{ Case = 'a suite with no result'; Result = $null; Expected = '2 passed, 1 failed; exit 1' }
        @{ Case = 'a suite with no tests'; Result = @{ Passed = 0; Failed = @() }; Expected = '2 passed, 1 failed; exit 1' }
    ) {
        Get-Total $Result | Should -Be $Expected
    }

    It 'under -Strict fails a test that was skipped for lack of a program or of a database server' {
        $reasons = 'No duckdb on PATH.', 'No PostgreSQL: DATAPIPE_TEST_POSTGRES is not set.', 'No MariaDB: DATAPIPE_TEST_MYSQL is not set.',
        'odbc-postgresql is not installed', '../shared/data is absent', ''
        $skipped = $reasons | ForEach-Object { @{ Name = 'a'; Reason = $_ } }
        Get-Total @{ Passed = 1; Failed = @(); Skipped = $skipped } | Should -Be '3 passed, 0 failed, 6 skipped; exit 0'
        Get-Total @{ Passed = 1; Failed = @(); Skipped = $skipped } -Strict | Should -Be '3 passed, 4 failed, 2 skipped; exit 1'
    }
}
