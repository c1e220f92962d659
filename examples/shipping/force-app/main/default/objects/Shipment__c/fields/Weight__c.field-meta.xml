<?xml version="1.0" encoding="UTF-8"?>
<CustomField xmlns="http://soap.sforce.com/2006/04/metadata">
    <fullName>Weight__c</fullName>
    <label>Weight</label>
    <precision>10</precision>
    <scale>1</scale>
    <type>Number</type>
</CustomField>
