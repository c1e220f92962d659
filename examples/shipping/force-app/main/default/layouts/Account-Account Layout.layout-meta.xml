<?xml version="1.0" encoding="UTF-8"?>
<Layout xmlns="http://soap.sforce.com/2006/04/metadata">
    <layoutSections>
        <label>Shipping</label>
        <layoutColumns>
            <layoutItems>
                <behavior>Required</behavior>
                <field>Name</field>
            </layoutItems>
            <layoutItems>
                <reportChartComponent>
                    <cacheData>true</cacheData>
                    <hideOnError>false</hideOnError>
                    <includeContext>false</includeContext>
                    <reportName>Shipping/Weight_by_Region</reportName>
                    <showTitle>true</showTitle>
                    <size>MEDIUM</size>
                </reportChartComponent>
            </layoutItems>
        </layoutColumns>
        <style>OneColumn</style>
    </layoutSections>
</Layout>
