# What is known of the libraries in module/bin, and the notices that their licences ask for. Dot-source after Common.ps1.

function Get-ShippedLibrary {
    # These packages point to a file or a URL in place of naming their licence.
    $unnamed = @{ 'Hangfire.Core' = 'LGPL-3.0'; 'Hangfire.PostgreSql' = 'LGPL-3.0'; 'K4os.Compression.LZ4' = 'MIT' }

    $deps = Get-Content -Raw -LiteralPath "$Root/module/bin/DataPipe.Cmdlets.deps.json" | ConvertFrom-Json -AsHashtable
    $targets = $deps.targets[$deps.runtimeTarget.name]
    foreach ($key in $targets.Keys | Sort-Object -Culture '' { $_.Split('/')[0] }) {
        $files = @($targets[$key].runtime.Keys; $targets[$key].runtimeTargets.Keys) -ne $null
        if ($deps.libraries[$key].type -ne 'package' -or -not $files) {
            continue
        }
        $name, $version = $key -split '/'
        $folder = Get-PackagePath $deps.libraries[$key].path
        $spec = ([xml] [IO.File]::ReadAllText("$folder/$($name.ToLowerInvariant()).nuspec")).package.metadata
        [pscustomobject] @{
            Name      = $name
            Version   = $version
            Licence   = $spec.license.type -eq 'expression' ? $spec.license.InnerText : $unnamed[$name] ?? $(throw "Add the licence of $name to build/Notices.ps1.")
            Copyright = $spec.copyright ?? $spec.authors
            Source    = @($spec.repository.url; $spec.projectUrl) -like 'http*' | Select-Object -First 1
            Files     = @($files -replace '.*/' | Select-Object -Unique)
            OwnTexts  = @(Get-ChildItem -LiteralPath $folder -File | Where-Object Name -Match '^(licen[sc]e(\.\w+)?|copying.*|notices?|third.?party.?notices\.\w+)$')
        }
    }
}

# The text of THIRD-PARTY-NOTICES.md.
function Format-Notices {
    @'
# Third-party notices

<!-- Generated from the built module. Run the tests with DATAPIPE_UPDATE=1 to rewrite it. -->

DataPipe ships these libraries as separate files in `module/bin`. In the package, `licenses/` has the text of each licence, and the notices that a library brings with it.

| Library | Version | Licence | Copyright or authors | Source |
|---|---|---|---|---|
'@
    Get-ShippedLibrary | ForEach-Object { "| $($_.Name) | $($_.Version) | $($_.Licence) | $($_.Copyright) | $($_.Source) |" }
    @'

SQLite itself, which SQLitePCLRaw.lib.e_sqlite3 holds, is in the public domain.

Hangfire.Core and Hangfire.PostgreSql are unmodified, and are used under the GNU Lesser General Public License, version 3 (`licenses/Hangfire.Core/COPYING.LESSER` and `COPYING`). To use another build of either, replace its file in `module/bin`.
'@
}

function Copy-Licence([string] $Destination) {
    $null = [IO.Directory]::CreateDirectory($Destination)
    foreach ($library in Get-ShippedLibrary) {
        foreach ($text in $library.OwnTexts) {
            Copy-Item -LiteralPath $text.FullName ([IO.Directory]::CreateDirectory("$Destination/$($library.Name)").FullName)
        }
        # Hangfire.Core brings the LGPL. Any other licence must have its text here, or this fails.
        if ($library.Licence -ne 'LGPL-3.0') {
            Copy-Item -LiteralPath "$Root/build/licenses/$($library.Licence).txt" $Destination -ErrorAction Stop
        }
    }
}
