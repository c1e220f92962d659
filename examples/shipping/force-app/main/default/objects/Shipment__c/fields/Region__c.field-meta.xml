<?xml version="1.0" encoding="UTF-8"?>
<CustomField xmlns="http://soap.sforce.com/2006/04/metadata">
    <fullName>Region__c</fullName>
    <label>Destination Region</label>
    <length>40</length>
    <type>Text</type>
</CustomField>
