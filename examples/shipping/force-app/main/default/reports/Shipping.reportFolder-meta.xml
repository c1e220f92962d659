<?xml version="1.0" encoding="UTF-8"?>
<ReportFolder xmlns="http://soap.sforce.com/2006/04/metadata">
    <folderShares>
        <accessLevel>View</accessLevel>
        <sharedTo>Sales_Ops</sharedTo>
        <sharedToType>Group</sharedToType>
    </folderShares>
    <name>Shipping</name>
</ReportFolder>
