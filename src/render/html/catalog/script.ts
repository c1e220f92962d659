/** The code in page/, as one script. The build puts it here: see scripts/build/page-script.mjs. */
export declare const SCRIPT: string;
