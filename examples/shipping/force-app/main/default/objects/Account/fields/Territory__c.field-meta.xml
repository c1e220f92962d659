<?xml version="1.0" encoding="UTF-8"?>
<CustomField xmlns="http://soap.sforce.com/2006/04/metadata">
    <fullName>Territory__c</fullName>
    <label>Territory</label>
    <type>Picklist</type>
    <valueSet>
        <restricted>true</restricted>
        <valueSetDefinition>
            <sorted>false</sorted>
            <value>
                <fullName>Americas</fullName>
                <default>false</default>
                <label>Americas</label>
            </value>
            <value>
                <fullName>APAC</fullName>
                <default>false</default>
                <label>APAC</label>
            </value>
            <value>
                <fullName>EMEA</fullName>
                <default>false</default>
                <label>EMEA</label>
            </value>
        </valueSetDefinition>
    </valueSet>
</CustomField>
