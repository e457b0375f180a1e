# The classes of Objects.Tests.ps1. They name the module's types, so they are parsed only after it is imported.
enum ShipmentState { Packed; InTransit }

class Parcel {
    [string] $Label
    [decimal] $Weight

    Parcel([string] $label, [decimal] $weight) {
        $this.Label = $label
        $this.Weight = $weight
    }
}

class Shipment {
    [string] $TrackingCode
    [ShipmentState] $State
    [datetime] $Sent
    [Nullable[int]] $Floor
    [Collections.Generic.List[Parcel]] $Parcels
    [Collections.Generic.Dictionary[string, int]] $Stops = [Collections.Generic.Dictionary[string, int]]::new()
}

class ClubMember {
    [DataPipe.Serialize(Name = 'member_no', Groups = 'admin')] [int] $Number
    [DataPipe.Serialize(Groups = ('public', 'admin'))] [string] $Nick
    [DataPipe.Serialize(Ignore = $true)] [string] $Notes
    [DataPipe.Serialize(ElementType = [Parcel])] [object[]] $Parcels
    hidden [int] $Locker
}

class OpenTickets : DataPipe.IStatusCount {
    [string] $Key = 'open'
    [string] $Label = 'Open'
    [int] $Count = 4
}

class Sku {
    [string] ToString() { return 'SKU-1' }
}

class Station {
    [string] $Name
    [Station] $Next
    [object] $Tag
    hidden [byte[]] $Key
    [DataPipe.Serialize(Ignore = $true)] [string] $Greeting

    Station([string] $name) { $this.Name = $name }

    [Runtime.Serialization.OnDeserialized()]
    hidden [void] Wake() { $this.Greeting = "$($this.Name) is awake" }
}

function New-Shipment {
    $shipment = [Shipment] @{ TrackingCode = 'ZX-9'; State = 'InTransit'; Sent = [datetime]::new(2031, 4, 3, 17, 5, 9, [DateTimeKind]::Utc); Parcels = [Parcel]::new('a', 1.50d), [Parcel]::new('b', 2) }
    $shipment.Stops['Graz Ost'] = 2
    $shipment
}
