name: leavers
description: Who has left, and which of their accounts are still open.
parameters:
  api: http://localhost:8080
  asOf:                            # no default, so it must be given
input: { encoding: windows-1252, headerRow: 3 }   # both would be detected, with a warning each
output: { sheet: Leavers }
steps:
  - rename: { Pers.-Nr.: id, Name: name, E-Mail: email, Austritt: left, Resturlaub: leave_days, Tagessatz: day_rate }
  - clean:
      email: [trim, lower_case]
      left: [{ to_date: { from: dd.MM.yyyy } }]
      leave_days: [{ to_decimal: { culture: de-DE } }]
      day_rate: [{ to_decimal: { culture: de-DE } }]
  - name: has_left
    filter: $left -le $param:asOf  # false for a blank date
  - name: directory
    lookup:
      path: directory.csv
      match: { id: EmployeeID }
      normalize: [to_int]          # HR writes 00101 and the directory 101
    provides: { account: $_.SamAccountName, enabled: $_.Enabled -eq $true }
  - name: cloud
    lookup:
      url: "{param:api}/directory"
      records: value
      next: "@odata.nextLink"
      auth:
        oauth2: { tokenUrl: "{param:api}/token", clientId: "{env:CLIENT_ID}", clientSecret: "{env:CLIENT_SECRET}" }
      match: { email: mail }
    provides: { in_cloud: $true, department: $_.department }
  - set:
      action: >-
        $enabled -and $in_cloud ? 'Close both accounts' :
        $enabled ? 'Disable the directory account' :
        $in_cloud ? 'Remove the cloud account' : 'None'
      leave_payout: (($leave_days ?? 0) * $day_rate).Round(2)
  - select: [id, name, email, department, left, account, action, leave_days, leave_payout]
tests:
  - name: a leaver with two open accounts
    parameters: { asOf: 2024-06-30 }
    input: { Pers.-Nr.: "00101", Name: A, E-Mail: A@x.example, Austritt: 03.05.2024, Resturlaub: "2,5", Tagessatz: "1.000,10 €" }
    answers: { cloud: { department: Sales } }
    expect: { id: "00101", left: 2024-05-03, account: jmueller, action: Close both accounts, leave_payout: 2500.25 }
  - name: somebody who has given notice is not a leaver yet
    parameters: { asOf: 2024-06-30 }
    input: { Pers.-Nr.: "00106", Name: B, E-Mail: b@x.example, Austritt: 01.07.2024, Resturlaub: "0", Tagessatz: "1" }
    status: filtered
  - name: a day that does not exist is not guessed
    parameters: { asOf: 2024-06-30 }
    input: { Pers.-Nr.: "00107", Name: C, E-Mail: c@x.example, Austritt: 31.04.2024, Resturlaub: "0", Tagessatz: "1" }
    status: rejected
    errors: [to_date]
