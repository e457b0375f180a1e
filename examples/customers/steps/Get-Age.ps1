# Stands for a service that charges for each answer.
$ages = @{ 'ada@example.org' = 28; 'noor@example.org' = 60; 'sam@example.org' = 44 }
@{ age = $ages[$_.email] }
