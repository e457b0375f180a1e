BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    Push-Location $TestDrive

    Set-Content directory.csv 'id,dept,pin', '1,IT,old-secret', '2,HR,b', '3,Ops,c'
    $people = [pscustomobject] @{ id = 1; dept = 'IT' }, [pscustomobject] @{ id = 2; dept = 'Sales' }, [pscustomobject] @{ id = 4; dept = 'IT' }

    function New-Comparison([hashtable] $More = @{}) {
        @{ steps = @(@{ compare = @{ path = 'directory.csv'; match = 'id' } + $More }) }
    }
}

AfterAll { Pop-Location }

Describe 'compare' {
    It 'takes piped objects, and gives objects with their changes' {
        $result = $people | Invoke-DataPipeline (New-Comparison)
        $result.ForEach{ "$($_.id) $($_.change)" } | Should -BeExactly '1 same', '2 changed', '4 added', '3 removed'
        $result[1].changes[0].PSObject.Properties.Value | Should -BeExactly 'dept', 'HR', 'Sales'
        $result[3].current.pin | Should -BeExactly c
    }

    It 'lets nothing down the pipe when too much would be removed' {
        $seen = [Collections.Generic.List[object]]::new()
        { $people | Invoke-DataPipeline (New-Comparison @{ maxRemoved = 0 }) | ForEach-Object { $seen.Add($_) } } | Should -Throw -ErrorId 'TooManyRemovals*'
        $seen | Should -BeNullOrEmpty
    }

    It 'explains a removed record by its row' {
        $removed = ($people | Invoke-DataPipeline (New-Comparison) -Detailed)[-1]
        $removed.Source, $removed.Line | Should -Be 'directory.csv', 4
        $removed.Explain('dept') | Out-String | Should -BeLike "*compare = 'Ops'*"
    }

    It 'keeps the old value of a secret field out of its explanations' {
        Set-Content codes.csv 'id,code', '1,old-secret'
        $pipeline = @{ fields = @{ code = @{ secret = $true } }; steps = @(@{ compare = @{ path = 'codes.csv'; match = 'id' } }) }
        $result = @{ id = 1; code = 'new-secret' } | Invoke-DataPipeline $pipeline -Detailed
        foreach ($field in 'changes', 'current') {
            $told = $result.Explain($field) | Out-String -Width 500
            $told | Should -Match '\*{5}'
            $told | Should -Not -Match 'old-secret|new-secret'
        }
    }

    It 'has each change counted in the report' {
        $people | Invoke-DataPipeline (New-Comparison) -OutputPath changes.csv | Export-DataPipeReport -Path report.html
        Get-Content report.html -Raw | Should -BeLike '*compare, 1 added, 1 changed, 1 same, 1 removed*'
    }

    It 'takes a stand-in for a remote table in a test, and reads none for -WhatIf' {
        Set-Content remote.yaml @'
parameters: { api: null }
steps:
  - compare: { url: "{param:api}/users", match: id }
  - join: { url: "{param:api}/apps", match: id }
tests:
  - input: [{ id: 1 }]
    tables: { compare: [{ id: 1 }, { id: 3 }], join: [{ id: 3, app: Git }, { id: 3, app: Vim }] }
    expect: [{ change: same, app: null }, { change: removed, app: Git }, { change: removed, app: Vim }]
'@
        Assert-NoRequest {
            $parameter = @{ api = $args[0] }
            Test-DataPipeline remote.yaml -Parameter $parameter -Detailed | Should -BeNullOrEmpty
            ($people | Invoke-DataPipeline remote.yaml -Parameter $parameter -WhatIf).Read | Should -Be 3
        }
    }

    It 'compares with the snapshot that the last run wrote' {
        Set-Content daily.yaml @'
steps:
  - compare: { path: snapshot.csv, optional: true, match: id }
outputs:
  - { path: news.csv, when: $change -ne 'same', steps: [{ select: [id, change] }] }
  - { path: snapshot.csv, when: $change -ne 'removed', steps: [{ select: [id, dept] }] }
'@
        $null = $people | Invoke-DataPipeline daily.yaml
        $null = $people[0, 1] | Invoke-DataPipeline daily.yaml
        Get-Content news.csv | Should -BeExactly 'id,change', '4,removed'
    }
}
