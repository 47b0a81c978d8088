require('./jobs/plain.cjs')(require).then((result) => console.log(JSON.stringify(result)));
