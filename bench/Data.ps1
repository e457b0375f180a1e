# The benchmarks' data, which is made once and kept. Dot-source it after Measure.ps1.

Add-Type -LiteralPath "$PSScriptRoot/CustomerData.cs"

# Makes the folder for inputs of one size, with the jobs' programs in it, and returns its full path.
function Initialize-JobFolder([string] $Parent, [int] $Rows) {
    $path = $ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath("$Parent/$Rows")
    Copy-Item "$PSScriptRoot/jobs/*" ([IO.Directory]::CreateDirectory($path).FullName)
    $path
}

# A file takes its name only when it is whole, so that a stopped run leaves none that is short.
function Initialize-JobInput([string] $Folder, [string] $Name, [int] $Rows) {
    if (Test-Path "$Folder/$Name") {
        return
    }
    $unfinished = Join-Path ([IO.Directory]::CreateDirectory("$Folder/unfinished").FullName) $Name
    if ($Name -eq 'customers.parquet') {
        Initialize-JobInput $Folder customers.csv $Rows
        Invoke-Program duckdb '-c', "COPY (FROM read_csv('$Folder/customers.csv', all_varchar = true)) TO '$unfinished'"
    }
    else {
        [DataPipeBench.CustomerData]::Write($unfinished, $Rows)
    }
    Move-Item $unfinished $Folder
}
