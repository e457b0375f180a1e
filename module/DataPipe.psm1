# The cmdlets load in a context of their own, so that their dependencies cannot clash with another module's.
Import-Module -Assembly ([DataPipe.Loader]::Load([IO.Path]::Combine($PSScriptRoot, 'bin')))
