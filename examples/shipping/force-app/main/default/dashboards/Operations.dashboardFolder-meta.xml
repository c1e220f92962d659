<?xml version="1.0" encoding="UTF-8"?>
<DashboardFolder xmlns="http://soap.sforce.com/2006/04/metadata">
    <folderShares>
        <accessLevel>View</accessLevel>
        <sharedTo>Sales_Ops</sharedTo>
        <sharedToType>Group</sharedToType>
    </folderShares>
    <name>Operations</name>
</DashboardFolder>
